//! Makes a message fit a length without making it wrong.

mod cut;
mod round;
mod shed;
mod split;

use nmeamux_core::{Sentence, checksum};
use nmeamux_model::SentenceType;

use crate::stage::Verdict;
use crate::{DropReason, Message};
pub(crate) use round::round;
use shed::Shedder;
use split::{Shape, Splitter};

/// The standard's 82 characters, less CR LF.
pub(crate) const STANDARD_LENGTH: usize = 80;

/// What becomes of a sentence that neither rounding, blanking nor splitting makes short enough.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Otherwise {
    /// It loses fields from its end, or is dropped where that would mislead.
    Cut,
    Drop,
    Pass,
}

/// Fits messages into a length.
pub(crate) struct Fit {
    max: usize,
    otherwise: Otherwise,
    shedder: Shedder,
    splitter: Splitter,
}

impl Fit {
    /// `max` counts from the start character to the end of the checksum.
    pub(crate) fn new(max: usize, otherwise: Otherwise) -> Self {
        Self { max, otherwise, shedder: Shedder::default(), splitter: Splitter::default() }
    }

    #[inline]
    pub(crate) fn apply(&mut self, message: &mut Message) -> Verdict {
        if message.sentences().all(|sentence| sentence.as_bytes().len() <= self.max) {
            Verdict::Pass
        } else {
            self.shorten(message)
        }
    }

    fn shorten(&mut self, message: &mut Message) -> Verdict {
        let mut fits = true;
        let verdict = match Shape::of(message.first()) {
            Some(shape) => {
                fits = self.splitter.split(message, shape, self.max).is_some();
                if fits { Verdict::Changed } else { Verdict::Pass }
            }
            None => Verdict::from(message.rewrite(|sentence, out| {
                if sentence.as_bytes().len() > self.max && self.write(sentence, out).is_none() {
                    out.clear();
                    fits = false;
                }
            })),
        };
        if fits || self.otherwise == Otherwise::Pass {
            verdict
        } else {
            Verdict::Drop(DropReason::TooLong)
        }
    }

    /// Writes a shorter form of `sentence`, if it has one that fits.
    fn write(&mut self, sentence: Sentence<'_>, out: &mut Vec<u8>) -> Option<()> {
        let known = SentenceType::of(sentence);
        if sentence.start() == b'!' || known.is_some_and(SentenceType::is_encapsulated) {
            return None;
        }
        if self.shedder.plan(sentence, known, usize::MAX, self.max) {
            self.shedder.write(sentence, out);
            return Some(());
        }
        let room =
            self.shedder.fields_within(self.max).filter(|_| self.otherwise == Otherwise::Cut)?;
        let keep = known.map_or(room, |known| cut::fields_to_keep(sentence, known, room));
        // Planned afresh, so that what is left keeps all the decimals that it has room for.
        if keep == 0 || !self.shedder.plan(sentence, known, keep, self.max) {
            return None;
        }
        self.shedder.write(sentence, out);
        let short = Sentence::parse_ignoring_checksum(out).ok()?;
        known.is_none_or(|known| !cut::misleads(short, sentence, known)).then_some(())
    }
}

/// Appends `*hh` to `text`, which is a sentence from its start character.
#[inline]
pub(crate) fn add_checksum(text: &mut Vec<u8>) {
    let sum = checksum(text.get(1..).unwrap_or_default());
    let digit = |value: u8| b"0123456789ABCDEF"[usize::from(value & 15)];
    text.extend_from_slice(&[b'*', digit(sum >> 4), digit(sum)]);
}

/// Ends `text`, an edited form of `original`, with a checksum if that had one.
#[inline]
pub(crate) fn finish_like(original: Sentence<'_>, text: &mut Vec<u8>) {
    if original.has_checksum() {
        add_checksum(text);
    }
}
