//! What an output has to send: encoded once, however many listeners it has.

use std::num::NonZeroU16;

use crate::batch::{Batch, Cut};
use crate::message::push_line;
use crate::{Message, PortId, SenderId, View};

#[derive(Debug)]
struct Record {
    end: u32,
    /// `None` for a run of messages of one line each.
    sentences: Option<NonZeroU16>,
    source: PortId,
}

/// A listener who is to be treated apart for the message of this index. Most messages have none.
#[derive(Clone, Copy, Debug)]
struct Exception {
    index: usize,
    listener: SenderId,
    /// Whether it is the only one to get the message, rather than one that does not.
    is_asker: bool,
}

/// Whole messages, ready for the wire.
#[derive(Debug, Default)]
pub struct Outbox {
    bytes: Vec<u8>,
    records: Vec<Record>,
    exceptions: Vec<Exception>,
    sentences: u64,
}

/// One message in an [`Outbox`].
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    /// Its lines, each ending in CR LF.
    pub bytes: &'a [u8],
    pub sentences: u64,
    /// The input that it came from.
    pub source: PortId,
    exceptions: &'a [Exception],
}

impl Entry<'_> {
    /// Whether this listener, at a port that has several, should get it.
    pub fn is_for(&self, listener: SenderId) -> bool {
        admits(self.exceptions, listener)
    }
}

fn admits(exceptions: &[Exception], listener: SenderId) -> bool {
    exceptions.iter().all(|exception| (exception.listener == listener) == exception.is_asker)
}

impl Outbox {
    #[inline(always)]
    pub(crate) fn push(&mut self, message: &Message) {
        let sentences = message.sentence_count();
        message.encode(&mut self.bytes);
        self.sentences += sentences;
        self.record(sentences, message.origin.port);
    }

    /// Adds messages that are for everyone.
    pub(crate) fn push_batch(&mut self, mut batch: Batch<'_>) {
        self.sentences += batch.sentence_count();
        while let Some(Cut { before, message, after, .. }) =
            batch.cut(|message| (!message.is_one_wire_line()).then_some(()))
        {
            self.push_run(before);
            message
                .sentences()
                .for_each(|sentence| push_line(sentence.as_bytes(), &mut self.bytes));
            self.record(message.sentence_count(), batch.origin.port);
            batch = after;
        }
        self.push_run(batch);
    }

    #[inline(always)]
    fn push_run(&mut self, lines: Batch<'_>) {
        if !lines.is_empty() {
            self.bytes.extend_from_slice(lines.bytes());
            self.record(0, lines.origin.port);
        }
    }

    /// Notes that a message of so many sentences, or with 0 a run, has been appended.
    #[inline(always)]
    fn record(&mut self, sentences: u64, source: PortId) {
        let (end, sentences) = (self.bytes.len() as u32, NonZeroU16::new(sentences as u16));
        self.records.push(Record { end, sentences, source });
    }

    /// Keeps the next message from `listener`.
    pub(crate) fn withhold_next_from(&mut self, listener: SenderId) {
        self.exceptions.push(Exception { index: self.records.len(), listener, is_asker: false });
    }

    /// Keeps the next message from all but `listener`.
    pub(crate) fn reserve_next_for(&mut self, listener: SenderId) {
        self.exceptions.push(Exception { index: self.records.len(), listener, is_asker: true });
    }

    pub(crate) fn clear(&mut self) {
        self.bytes.clear();
        self.records.clear();
        self.exceptions.clear();
        self.sentences = 0;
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
        admits(&self.exceptions, listener)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry<'_>> {
        let (mut start, mut later) = (0, &self.exceptions[..]);
        self.records.iter().enumerate().flat_map(move |(index, record)| {
            let exceptions;
            (exceptions, later) =
                later.split_at(later.iter().take_while(|it| it.index == index).count());
            let end = record.end as usize;
            let mut rest = &self.bytes[std::mem::replace(&mut start, end)..end];

            std::iter::from_fn(move || {
                let len = match record.sentences {
                    Some(_) => Some(rest.len()).filter(|&len| len > 0)?,
                    None => memchr::memchr(b'\n', rest)? + 1,
                };
                let sentences = record.sentences.map_or(1, |count| count.get().into());
                Some(Entry {
                    bytes: rest.split_off(..len)?,
                    sentences,
                    source: record.source,
                    exceptions,
                })
            })
        })
    }
}
