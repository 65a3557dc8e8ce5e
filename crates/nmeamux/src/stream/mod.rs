//! What byte-stream ports share: a bounded queue for a listener that is behind, and terminals.

mod backlog;
pub(crate) mod baud_search;
pub(crate) mod serial_device;

pub(crate) use backlog::{Backlog, Batch};
