//! A safe view of the message that the host passes in.

#![allow(unsafe_code)]

use std::time::Duration;

use crate::{Sentence, abi};

/// One sentence, or a whole group such as the fragments of an AIS message.
#[derive(Debug)]
pub struct Message<'a>(&'a abi::Message);

impl<'a> Message<'a> {
    /// # Safety
    /// All that `raw` points to must stay unchanged for `'a`.
    #[inline]
    pub(crate) unsafe fn new(raw: &'a abi::Message) -> Self {
        Self(raw)
    }

    /// The sentences, in order. There is at least one.
    #[inline]
    pub fn sentences(&self) -> impl ExactSizeIterator<Item = Sentence<'a>> + use<'a> {
        // SAFETY: `new` was promised `count` texts that last for 'a.
        let texts = unsafe { std::slice::from_raw_parts(self.0.sentences, self.0.count) };
        // SAFETY: and so do their bytes.
        texts.iter().map(|text| Sentence::new(unsafe { text.as_bytes() }))
    }

    /// The first sentence, which for most types is the only one.
    #[inline]
    pub fn first(&self) -> Sentence<'a> {
        self.sentences().next().unwrap_or(Sentence::new(b""))
    }

    /// The name of the port that it came in by.
    pub fn source(&self) -> &'a str {
        // SAFETY: `new` was promised that the text lasts for 'a.
        std::str::from_utf8(unsafe { self.0.source.as_bytes() }).unwrap_or_default()
    }

    /// A value from the first sentence's TAG block, such as `s` for the sending station.
    pub fn tag(&self, key: &str) -> Option<&'a str> {
        // SAFETY: `new` was promised that the text lasts for 'a.
        let mut pairs = unsafe { self.0.tag.as_bytes() }.split(|&byte| byte == b',');
        let value = pairs.find_map(|pair| pair.strip_prefix(key.as_bytes())?.strip_prefix(b":"))?;
        std::str::from_utf8(value).ok()
    }

    /// The time, on a clock that never goes back. Only differences have a meaning.
    #[inline]
    pub fn time(&self) -> Duration {
        Duration::from_nanos(self.0.time_ns)
    }
}
