//! Plugins and the exec port, through the real binary.

#[path = "../support/mod.rs"]
mod support;
