//! Logs: pipe, inspect, replay and record, through the real binary.

#[path = "../support/mod.rs"]
mod support;
