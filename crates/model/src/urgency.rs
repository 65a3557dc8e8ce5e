//! How much it matters that a sentence arrives, and soon.

use nmeamux_core::AddressKind;

use crate::{Sentence, SentenceType};

/// How urgent a message is, most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Urgency {
    /// Distress, man overboard, alerts and safety broadcasts.
    Alarm,
    /// Sent once and not repeated: waypoints, routes, queries and commands.
    OneOff,
    /// What an autopilot steers by: heading, rate of turn and cross-track error.
    Steering,
    /// The fix: position, course, speed and time.
    Position,
    /// Depth, wind, log and the like.
    Instrument,
    /// Anything that the table does not know.
    Unknown,
    /// AIS and radar targets.
    Traffic,
    /// Satellites, text and status.
    Background,
}

impl Urgency {
    /// Whether each message counts by itself, so that a newer one never replaces it.
    #[inline]
    pub fn is_event(self) -> bool {
        matches!(self, Self::Alarm | Self::OneOff)
    }
}

/// The urgency of a message, given its first sentence.
#[inline]
pub fn urgency(sentence: Sentence<'_>) -> Urgency {
    match SentenceType::of(sentence) {
        Some(known) => known.urgency_of.and_then(|rule| rule(sentence)).unwrap_or(known.urgency),
        None if is_command(sentence) => Urgency::OneOff,
        None => Urgency::Unknown,
    }
}

/// Whether a proprietary sentence is a well-known receiver's command, or its answer to one.
fn is_command(sentence: Sentence<'_>) -> bool {
    let address = sentence.address();
    if address.kind() != AddressKind::Proprietary {
        return false;
    }
    match address.as_bytes().split_at_checked(4) {
        // A poll is the bare number of the sentence that it asks for.
        Some((b"PUBX", [])) => {
            matches!(sentence.field(1), Some(b"40" | b"41")) || sentence.field(2).is_none()
        }
        Some((b"PMTK" | b"PCAS", number @ [_, ..])) => number.iter().all(u8::is_ascii_digit),
        Some((b"PSRF", [b'1', b'0' | b'1', _])) | Some((b"PASH", b"S" | b"Q")) => true,
        Some((b"PQTM", name)) => name.starts_with(b"CFG") || name.ends_with(b"PAR"),
        Some((b"PTNL", [b'S' | b'Q', _, _])) => true,
        _ => false,
    }
}
