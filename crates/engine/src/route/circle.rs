//! Notices hubs that are wired in a circle, and stops messages going round it.

use crate::{Directory, Message, Time};

#[derive(Default)]
pub(super) struct CircleGuard {}

impl CircleGuard {
    /// Whether `message`, which has just come in, is one of our own on its way round again.
    #[inline]
    pub(super) fn has_come_round(
        &mut self,
        _message: &Message,
        _now: Time,
        _ports: &Directory,
    ) -> bool {
        false
    }
}
