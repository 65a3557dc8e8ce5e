//! What an output has to send: encoded once, however many listeners it has.

use std::ops::Range;

use crate::{Message, PortId, SenderId};

#[derive(Debug)]
enum Audience {
    /// Everyone but this range of `Outbox::excluded`.
    AllBut(Range<u32>),
    Only(SenderId),
}

#[derive(Debug)]
struct Record {
    end: u32,
    sentences: u16,
    source: PortId,
    audience: Audience,
}

/// Whole messages, ready for the wire.
#[derive(Debug, Default)]
pub struct Outbox {
    bytes: Vec<u8>,
    records: Vec<Record>,
    excluded: Vec<SenderId>,
    sentences: u64,
    has_answers: bool,
}

/// One message in an [`Outbox`].
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// Its lines, each ending in CR LF.
    pub bytes: &'a [u8],
    pub sentences: u64,
    /// The input that it came from.
    pub source: PortId,
    only: Option<SenderId>,
    excluded: &'a [SenderId],
}

impl Entry<'_> {
    /// Whether this listener, at a port that has several, should get it.
    pub fn is_for(&self, listener: SenderId) -> bool {
        self.only.is_none_or(|only| only == listener) && !self.excluded.contains(&listener)
    }
}

impl Outbox {
    #[inline]
    pub(crate) fn push(&mut self, message: &Message, excluded: impl FnOnce(&mut Vec<SenderId>)) {
        message.encode(&mut self.bytes);
        let audience = if let Some(asker) = message.answer_to {
            self.has_answers = true;
            Audience::Only(asker)
        } else {
            let from = self.excluded.len() as u32;
            excluded(&mut self.excluded);
            Audience::AllBut(from..self.excluded.len() as u32)
        };
        let sentences = message.sentence_count();
        self.sentences += sentences;
        self.records.push(Record {
            end: self.bytes.len() as u32,
            sentences: sentences as u16,
            source: message.origin.port,
            audience,
        });
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.records.clear();
        self.excluded.clear();
        self.sentences = 0;
        self.has_answers = false;
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    /// All the messages, one after another.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn sentences(&self) -> u64 {
        self.sentences
    }

    /// Whether every message is for this listener, so that it can be sent [`bytes`](Self::bytes).
    pub fn is_all_for(&self, listener: SenderId) -> bool {
        !self.has_answers && !self.excluded.contains(&listener)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        self.records.iter().scan(0, |start, record| {
            let end = record.end as usize;
            let (only, excluded) = match &record.audience {
                Audience::Only(asker) => (Some(*asker), &[][..]),
                Audience::AllBut(range) => {
                    (None, &self.excluded[range.start as usize..range.end as usize])
                }
            };
            Some(Entry {
                bytes: &self.bytes[std::mem::replace(start, end)..end],
                sentences: record.sentences.into(),
                source: record.source,
                only,
                excluded,
            })
        })
    }
}
