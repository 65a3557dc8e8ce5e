//! Faults, floods and limits, through the real binary.

mod circles;
mod clients;
mod host;
mod invariants;
mod limits;
mod peers;
mod properties;
mod serial;
mod soak;
#[path = "../support/mod.rs"]
mod support;
mod trial;
