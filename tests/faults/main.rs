//! Faults, floods and limits, through the real binary.

#[path = "../support/mod.rs"]
mod support;
