//! plugin

fn main() {}
