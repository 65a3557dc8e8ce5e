//! TAG blocks: `\key:value,...*hh\` before a sentence.

use std::time::Duration;

use crate::checksum;

/// The `key:value,...` text of the TAG blocks before a sentence. It is empty if there were none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tag<'a>(&'a [u8]);

impl<'a> Tag<'a> {
    /// Wraps the text between a block's opening `\` and its `*`.
    #[inline]
    pub fn new(text: &'a [u8]) -> Self {
        Self(text)
    }

    /// The text, without backslashes or checksum.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0
    }

    /// Whether the sentence came without a TAG block.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each key with its value, in order.
    pub fn pairs(&self) -> impl Iterator<Item = (&'a [u8], &'a [u8])> + use<'a> {
        self.0.split(|&byte| byte == b',').filter_map(|pair| {
            let colon = pair.iter().position(|&byte| byte == b':')?;
            Some((&pair[..colon], &pair[colon + 1..]))
        })
    }

    /// The value of `key`, such as `s` for the source.
    pub fn get(&self, key: &[u8]) -> Option<&'a [u8]> {
        self.pairs().find(|(name, _)| *name == key).map(|(_, value)| value)
    }

    /// The `c` key as time since 1970. It may be in seconds, with or without decimals, or in
    /// milli-, micro- or nanoseconds, which its number of digits tells apart.
    pub fn unix_time(&self) -> Option<Duration> {
        let text = std::str::from_utf8(self.get(b"c")?).ok()?;
        let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
        if !whole.bytes().chain(decimals.bytes()).all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let count = whole.parse().ok()?;
        Some(match whole.len() {
            ..=11 => {
                let digits = decimals.bytes().chain(std::iter::repeat(b'0')).take(9);
                Duration::new(count, digits.fold(0, |nanos, d| nanos * 10 + u32::from(d - b'0')))
            }
            12..=14 => Duration::from_millis(count),
            15..=17 => Duration::from_micros(count),
            _ => Duration::from_nanos(count),
        })
    }

    /// The id that ties a group's lines together, from `g:1-2-ID` or the older `1G2:ID`.
    pub fn group_id(&self) -> Option<&'a [u8]> {
        self.pairs().find_map(|(key, value)| match key {
            b"g" => value.rsplit(|&byte| byte == b'-').next(),
            [b'0'..=b'9', .., b'0'..=b'9'] if key.contains(&b'G') => Some(value),
            _ => None,
        })
    }

    /// Appends the block with its backslashes and checksum. An empty one writes nothing.
    pub fn write(&self, out: &mut Vec<u8>) {
        if !self.is_empty() {
            out.push(b'\\');
            out.extend_from_slice(self.0);
            checksum::append(checksum::checksum(self.0), out);
            out.push(b'\\');
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn time_comes_in_several_units() {
        for text in ["c:1750000000.25", "s:A,c:1750000000250", "c:1750000000250000"] {
            let time = Tag::new(text.as_bytes()).unix_time();
            assert_eq!(time, Some(Duration::from_millis(1_750_000_000_250)), "{text}");
        }
        assert_eq!(Tag::new(b"c:soon").unix_time(), None);
    }

    #[test]
    fn both_group_forms_give_their_id() {
        assert_eq!(Tag::new(b"g:1-2-1604,s:A").group_id(), Some(&b"1604"[..]));
        assert_eq!(Tag::new(b"2G2:0125").group_id(), Some(&b"0125"[..]));
    }
}
