//! The monitor, status and tap, through the real binary.

#[path = "../support/mod.rs"]
mod support;
