//! decoding

fn main() {}
