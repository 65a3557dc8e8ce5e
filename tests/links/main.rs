//! Slow wires and failover, through the real binary.

#[path = "../support/mod.rs"]
mod support;
