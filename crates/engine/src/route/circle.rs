//! Notices hubs that are wired in a circle, and stops messages going round it.
//!
//! Nothing can be added to a sentence to mark it, so a circle is known by what it does: one origin
//! brings back what another sent, far more often than that one ever sent it. An origin that only
//! repeats itself is never suspected, because a sensor or a flood does the same.

mod evidence;
mod mark;
mod sightings;

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use crate::{Directory, Message, Time};
use evidence::Evidence;
use mark::Marks;
use sightings::{Copies, Sightings};

#[derive(Default)]
pub(super) struct CircleGuard {
    sightings: Sightings,
    copies: Copies,
    evidence: Evidence,
    marks: Marks,
}

impl CircleGuard {
    /// Whether `message`, which has just come in, is one of our own on its way round again.
    #[inline]
    pub(super) fn has_come_round(
        &mut self,
        message: &Message,
        now: Time,
        ports: &Directory,
    ) -> bool {
        let (content, origin) = (fingerprint(message), message.origin);
        let Some(first) = self.sightings.find_or_note(content, origin, now) else { return false };
        if first.is_from(origin) && self.marks.is_empty() {
            first.repeat(now);
            return false;
        }
        self.judge(content, message, now, ports)
    }

    /// For a message that has been seen lately.
    #[inline(never)]
    fn judge(&mut self, content: u64, message: &Message, now: Time, ports: &Directory) -> bool {
        let origin = message.origin;
        let Some(first) = self.sightings.find_or_note(content, origin, now) else { return false };
        let is_first_marked = self.marks.any(now, |marked| first.is_from(marked));
        let mark = self.marks.of(origin, now);
        if first.is_from(origin) {
            let is_back = mark.is_some_and(|mark| mark.stops_own(first, message, now));
            if !is_back {
                first.repeat(now);
            }
            return is_back;
        }
        let copy = self.copies.note(first, origin, now);
        if let Some(mark) = mark {
            return mark.stops_copy(first, copy, now, ports);
        }
        if is_first_marked || first.is_succeeded_by(origin) {
            self.sightings.replace(content, origin, now);
            return false;
        }
        let is_circle = self.evidence.weigh(first, copy, message, now);
        if is_circle {
            self.marks.add(origin, first, copy, now, ports);
        }
        is_circle
    }
}

/// Leaves out the talker and the checksum, which other hubs change.
#[inline]
fn fingerprint(message: &Message) -> u64 {
    message.sentences().fold(0, |before, sentence| {
        let text = sentence.without_checksum().get("$GP".len()..).unwrap_or_default();
        FixedState::with_seed(before).hash_one(text)
    })
}
