//! Ports, routes, configuration and reloading, through the real binary.

#[path = "../support/mod.rs"]
mod support;
