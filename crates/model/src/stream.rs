//! What tells different data apart within one address.

use nmeamux_core::{AddressKind, unescape};

use crate::sentence_type::Stream;
use crate::table::seatalk_command;
use crate::{AisHeader, Sentence, SentenceType, constellation};

/// A number that is the same for sentences of one address that replace each other, and differs
/// for those that do not: apparent and true wind, say, or two ships. 0 if nothing tells.
///
/// For a message of several sentences, give the first. The numbers may change between versions.
#[inline]
pub fn stream_detail(sentence: Sentence<'_>) -> u64 {
    let known = SentenceType::of(sentence);
    match known.map(|known| known.stream) {
        Some(Stream::Single) => 0,
        Some(Stream::Ais) => AisHeader::of(sentence)
            .map_or(0, |header| header.kind().0 << 32 | u64::from(header.mmsi())),
        Some(Stream::Constellation) => constellation(sentence).map_or(0, |system| system as u64),
        _ => {
            let mut detail = Fingerprint::default();
            keys(known, sentence, |key| detail.add(key));
            detail.0
        }
    }
}

/// [`stream_detail`] for people: `R`, or `235000001 position`. Empty if nothing tells.
pub fn stream_label(sentence: Sentence<'_>) -> String {
    let known = SentenceType::of(sentence);
    let label = match known.map(|known| known.stream) {
        Some(Stream::Ais) => AisHeader::of(sentence).map(|header| match header.kind() {
            (_, "") => format!("{:09} type {}", header.mmsi(), header.message_type()),
            (kind, "binary") => {
                format!("{:09} binary {}/{}", header.mmsi(), kind >> 12, kind >> 6 & 63)
            }
            (_, name) => format!("{:09} {name}", header.mmsi()),
        }),
        Some(Stream::Constellation) => constellation(sentence).map(|system| system.to_string()),
        _ => {
            let mut words = Vec::new();
            keys(known, sentence, |key| words.push(unescape(key)));
            Some(words.join(" ").replace(char::is_control, "\u{fffd}"))
        }
    };
    label.unwrap_or_default()
}

/// Visits the fields that tell streams apart, leaving out empty ones.
fn keys<'a>(known: Option<&SentenceType>, sentence: Sentence<'a>, visit: impl FnMut(&'a [u8])) {
    match known {
        Some(known) if known.stream == Stream::SeaTalk => {
            seatalk_command(sentence).into_iter().for_each(visit);
        }
        Some(known) => {
            let keys = known.slots(sentence).filter(|slot| slot.field().is_stream_key);
            keys.map(|slot| slot.trimmed()).filter(|key| !key.is_empty()).for_each(visit);
        }
        None => sub_type(sentence).into_iter().for_each(visit),
    }
}

/// The field by which a maker tells the sentences of one proprietary address apart.
fn sub_type(sentence: Sentence<'_>) -> Option<&[u8]> {
    let address = sentence.address();
    if address.kind() != AddressKind::Proprietary {
        return None;
    }
    let first = sentence.field(1).filter(|first| !first.is_empty())?;
    // A word, as in `$PTNL,GGK` or `$PFEC,GPatt`, and not a status letter or a hexadecimal value.
    let is_word = (3..=16).contains(&first.len())
        && first.first().is_some_and(u8::is_ascii_alphabetic)
        && first.iter().all(u8::is_ascii_alphanumeric)
        && !first.iter().all(u8::is_ascii_hexdigit);
    match address.as_bytes() {
        _ if is_word => Some(first),
        b"PSXN" | b"PUBX" | b"PTNL" | b"PFEC" | b"PASHR" | b"PSTI" | b"PGHP" | b"PNKEP" => {
            Some(first)
        }
        // Broadcom puts a version number first.
        b"PGLOR" => sentence.field(2),
        _ => None,
    }
}

/// A hash of some fields, after FNV-1a. It is 0 for none.
#[derive(Default)]
pub(crate) struct Fingerprint(pub(crate) u64);

impl Fingerprint {
    #[inline]
    pub(crate) fn add(&mut self, field: &[u8]) {
        for &byte in field.iter().chain(b",") {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
        }
    }
}
