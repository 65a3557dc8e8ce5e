//! Reads the fields of a sentence.

use std::fmt;

/// One sentence, from its `$` or `!`, without checksum or line end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Sentence<'a>(&'a [u8]);

impl<'a> Sentence<'a> {
    #[inline]
    pub(crate) fn new(text: &'a [u8]) -> Self {
        Self(text)
    }

    /// The bytes as they came, which need not be UTF-8.
    #[inline]
    pub fn as_bytes(&self) -> &'a [u8] {
        self.0
    }

    /// The address: `GPRMC`.
    pub fn address(&self) -> &'a str {
        let address = self.parts().next().and_then(|part| part.get(1..));
        std::str::from_utf8(address.unwrap_or_default()).unwrap_or_default()
    }

    /// Whether it has this type from any talker (`RMC`), or this whole address (`PGRME`).
    #[inline]
    pub fn is(&self, name: &str) -> bool {
        // With a literal `name` this is a few comparisons, where finding the address is a loop.
        let ends_address = |from: usize| {
            let rest = self.0.get(from..).and_then(|rest| rest.strip_prefix(name.as_bytes()));
            matches!(rest, Some([] | [b',', ..]))
        };
        let has_talker = self.0.get(1) != Some(&b'P');
        ends_address(1) || (name.len() == 3 && has_talker && ends_address(3))
    }

    /// The field of this number, counting from 1 after the address. It is empty if there is no
    /// such field, or if it is not UTF-8.
    pub fn field(&self, number: usize) -> &'a str {
        let field = number.checked_sub(1).and_then(|index| self.parts().skip(1).nth(index));
        std::str::from_utf8(field.unwrap_or_default()).unwrap_or_default()
    }

    /// A field as a decimal number. An empty field is `None`, not zero.
    pub fn number(&self, number: usize) -> Option<f64> {
        decimal(self.field(number))
    }

    /// The start character with the address, and then each field.
    #[inline]
    pub(crate) fn parts(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        self.0.split(|&byte| byte == b',')
    }
}

/// Unlike `str::parse`, this takes no `NaN`, `inf` or `1e9`.
pub(crate) fn decimal(text: &str) -> Option<f64> {
    let is_plain = text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+'));
    text.parse().ok().filter(|number: &f64| is_plain && number.is_finite())
}

/// Shows the sentence, with U+FFFD for bytes that are not UTF-8.
impl fmt::Display for Sentence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(self.0))
    }
}

impl fmt::Debug for Sentence<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_matches_any_talker_but_no_maker() {
        assert!(Sentence::new(b"$GNRMC,1").is("RMC"));
        assert!(Sentence::new(b"$GNRMC").is("GNRMC"));
        assert!(Sentence::new(b"$PGRMC,1").is("PGRMC"));
        assert!(!Sentence::new(b"$PGRMC,1").is("RMC"));
        assert!(!Sentence::new(b"$GYORMC,1").is("RMC"));
        assert!(!Sentence::new(b"$GPRMCX,1").is("RMC"));
        assert!(!Sentence::new(b"$RMCXX,1").is("RMC"));
    }

    #[test]
    fn only_plain_decimals_are_numbers() {
        let sentence = Sentence::new(b"$PXXXX,-1.5,,NaN,1e3,07.,\xC4");
        let numbers = [0, 1, 2, 3, 4, 5, 6, usize::MAX].map(|n| sentence.number(n));
        assert_eq!(numbers, [None, Some(-1.5), None, None, None, Some(7.0), None, None]);
    }
}
