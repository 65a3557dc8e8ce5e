//! framing

fn main() {}
