//! What a kplex rule matches: up to five characters at the start of the address.

use std::fmt;

const ANY: u8 = b'*';
/// Stands for the end of an address of four characters.
const END: u8 = b',';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pattern([u8; 5]);

impl Pattern {
    pub(super) const ALL: Self = Self([ANY; 5]);

    /// Gives `None` for text that kplex accepts but that no address can match.
    pub(super) fn parse(text: &str) -> Result<Option<Self>, String> {
        let mut pattern = Self::ALL;
        if text != "all" {
            let start = pattern.0.get_mut(..text.len());
            start
                .ok_or(format!("`{text}` has more than five characters"))?
                .copy_from_slice(text.as_bytes());
        }
        let fits = |(at, &byte): (usize, &u8)| matches!((at, byte), (_, b'A'..=b'Z' | b'0'..=b'9' | b'-' | ANY) | (4, END));
        Ok(pattern.0.iter().enumerate().all(fits).then_some(pattern))
    }

    /// Whether it matches every address that `other` does.
    pub(super) fn covers(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own == ANY || own == other)
    }

    /// Whether some address matches both.
    pub(super) fn overlaps(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(&own, other)| own == ANY || other == ANY || own == other)
    }
}

/// Shows it as a selector's pattern. kplex never looks past five characters, hence the `*`.
impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = String::from_utf8_lossy(&self.0);
        let start = text.trim_end_matches(['*', ',']).replace('*', "?");
        if self.0[4] == END { write!(f, "{start:?<4}") } else { write!(f, "{start}*") }
    }
}

/// The patterns with commas between them.
pub(super) fn joined(patterns: impl IntoIterator<Item = Pattern>) -> String {
    patterns.into_iter().map(|pattern| pattern.to_string()).collect::<Vec<_>>().join(",")
}
