//! Shares a slow wire among streams.

use crate::{Directory, DropReason, Message, Time};

/// A wire and the owner's rules for it.
#[derive(Clone, Debug)]
pub struct LinkPlan {
    pub bytes_per_second: f64,
}

impl LinkPlan {
    /// A wire with no rules.
    pub fn new(bytes_per_second: f64) -> Self {
        Self { bytes_per_second }
    }
}

#[derive(Clone, Debug)]
pub struct LinkReport {}

/// What becomes of a message that was offered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Send,
    Drop(DropReason),
}

/// Every message offered is in the end passed to `settle`, or to `clear`'s callback, exactly once.
pub(crate) struct Scheduler {}

impl Scheduler {
    pub(crate) fn new(_plan: LinkPlan, _port_name: &str) -> Self {
        Self {}
    }

    /// Changes the rules, and keeps what waits.
    pub(crate) fn set_plan(&mut self, _plan: LinkPlan) {}

    /// Takes a copy of `message`. A `poll` follows once everything from this read is offered.
    pub(crate) fn offer(
        &mut self,
        message: &Message,
        _now: Time,
        settle: &mut dyn FnMut(&Message, Outcome),
    ) {
        settle(message, Outcome::Send);
    }

    /// Sends what the wire has room for. Afterwards the deadline is later than `now`.
    pub(crate) fn poll(&mut self, _now: Time, _settle: &mut dyn FnMut(&Message, Outcome)) {}

    /// `None` while nothing waits.
    pub(crate) fn deadline(&self) -> Option<Time> {
        None
    }

    /// The driver still holds this many bytes. A pty, and some adapters, always say 0.
    pub(crate) fn handle_unsent(&mut self, _bytes: usize, _now: Time) {}

    /// Gives up everything that waits.
    pub(crate) fn clear(&mut self, _each: &mut dyn FnMut(&Message)) {}

    /// Sentences that wait, STNs included.
    pub(crate) fn waiting(&self) -> u64 {
        0
    }

    pub(crate) fn report(&self, _now: Time, _ports: &Directory) -> LinkReport {
        LinkReport {}
    }
}
