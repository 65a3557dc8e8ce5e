//! Messages that still lie in the bytes that were read.
//!
//! Most messages leave as they came. They travel as a [`Batch`], and each is copied into a
//! [`Message`] only at the first step that needs one.

use std::ops::Range;

use nmeamux_core::{Address, Sentence};

use crate::{Message, Origin, Time, View};

/// Where one sentence lies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    address: Address,
    start: u32,
    len: u16,
    /// The length of its line end: CR LF, or LF alone.
    ending: u8,
    /// How many sentences its message has.
    parts: u8,
}

impl Line {
    /// `span` includes the line end.
    #[inline]
    pub(crate) fn new(sentence: Sentence<'_>, span: Range<usize>, parts: u8) -> Self {
        let (address, len) = (sentence.address(), sentence.as_bytes().len());
        let ending = (span.end - span.start - len) as u8;
        Self { address, start: span.start as u32, len: len as u16, ending, parts }
    }

    /// Where the next line starts.
    #[inline]
    fn end(&self) -> usize {
        self.start as usize + usize::from(self.len) + usize::from(self.ending)
    }

    #[inline]
    fn sentence<'a>(&self, read: &'a [u8]) -> Sentence<'a> {
        let start = self.start as usize;
        Sentence::from_parts(&read[start..start + usize::from(self.len)], self.address)
    }
}

/// Whole messages that follow each other in one read. None has a TAG block or an STN.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch<'a> {
    read: &'a [u8],
    lines: &'a [Line],
    pub(crate) origin: Origin,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(read: &'a [u8], lines: &'a [Line], origin: Origin) -> Self {
        Self { read, lines, origin }
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    #[inline]
    pub(crate) fn sentence_count(&self) -> u64 {
        self.lines.len() as u64
    }

    /// Its lines, as they were read.
    #[inline]
    pub(crate) fn bytes(&self) -> &'a [u8] {
        match (self.lines.first(), self.lines.last()) {
            (Some(first), Some(last)) => &self.read[first.start as usize..last.end()],
            _ => &[],
        }
    }

    /// Cuts it at the first message for which `stops` gives a reason.
    #[inline(always)]
    pub(crate) fn cut<R>(
        self,
        mut stops: impl FnMut(Glimpse<'a>) -> Option<R>,
    ) -> Option<Cut<'a, R>> {
        let mut after = self;
        while let Some(message) = after.next() {
            if let Some(reason) = stops(message) {
                let count = self.lines.len() - after.lines.len() - message.0.lines.len();
                let before = Self { lines: &self.lines[..count], ..self };
                return Some(Cut { before, message, reason, after });
            }
        }
        None
    }
}

impl<'a> Iterator for Batch<'a> {
    type Item = Glimpse<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Glimpse<'a>> {
        let lines = self.lines.split_off(..self.lines.first()?.parts.into())?;
        Some(Glimpse(Self { lines, ..*self }))
    }
}

/// A batch, parted at a message that cannot go on with the others.
pub(crate) struct Cut<'a, R> {
    pub(crate) before: Batch<'a>,
    pub(crate) message: Glimpse<'a>,
    pub(crate) reason: R,
    pub(crate) after: Batch<'a>,
}

/// One message of a batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Glimpse<'a>(Batch<'a>);

impl<'a> Glimpse<'a> {
    #[inline]
    pub(crate) fn sentence_count(&self) -> u64 {
        self.0.sentence_count()
    }

    /// Whether it is one sentence, on a line that ends as it would on the wire.
    #[inline]
    pub(crate) fn is_one_wire_line(&self) -> bool {
        matches!(self.0.lines, [Line { ending: 2, .. }])
    }

    #[inline(always)]
    pub(crate) fn copy_to(&self, message: &mut Message, now: Time) {
        message.reset(self.0.origin, now);
        for sentence in self.sentences() {
            message.push(sentence);
        }
    }
}

impl<'a> From<Glimpse<'a>> for Batch<'a> {
    fn from(message: Glimpse<'a>) -> Self {
        message.0
    }
}

impl View for Glimpse<'_> {
    #[inline]
    fn origin(&self) -> Origin {
        self.0.origin
    }

    #[inline]
    fn first(&self) -> Sentence<'_> {
        self.0.lines[0].sentence(self.0.read)
    }

    #[inline]
    fn sentences(&self) -> impl ExactSizeIterator<Item = Sentence<'_>> + Clone {
        let Batch { read, lines, .. } = self.0;
        lines.iter().map(move |line| line.sentence(read))
    }

    #[inline]
    fn stn_number(&self) -> Option<u8> {
        None
    }
}
