//! stages

fn main() {}
