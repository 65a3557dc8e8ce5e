//! Moving from kplex, through the real binary.

#[path = "../support/mod.rs"]
mod support;
