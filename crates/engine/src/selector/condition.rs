//! `where='6>=4'`: a test of one field.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use nmeamux_core::Sentence;

use super::{FieldRef, Patterns};
use crate::StageError;
use crate::stage_line::Word;

/// Each operator with the orderings that satisfy it; the longer ones first, as they are tried in order.
const OPERATORS: [(&str, &[Ordering]); 7] = [
    ("!=", &[Less, Greater]),
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

#[derive(Clone, Debug)]
pub(super) struct Condition {
    field: FieldRef,
    accepted: &'static [Ordering],
    /// Whether the operator is `=` or `!=`, which compare text where there is no number.
    is_equality: bool,
    text: Vec<u8>,
    number: Option<f64>,
}

impl Condition {
    pub(super) fn parse(word: &Word, patterns: &Patterns) -> Result<Self, StageError> {
        let at = word.text.find(['!', '<', '>', '=']).unwrap_or(0);
        let (field, rest) = word.text.split_at(at);
        let operator = OPERATORS.iter().find(|(sign, _)| rest.starts_with(sign));
        let Some(&(sign, accepted)) = operator.filter(|_| !field.trim().is_empty()) else {
            return Err(word.error(
                format!("`{}` is not a comparison", word.text),
                "write a field, one of = != < <= > >=, and a value: `where='quality>=4'`",
            ));
        };
        let value = rest[sign.len()..].trim();
        let (number, is_equality) = (plain_number(value.as_bytes()), !sign.starts_with(['<', '>']));
        if number.is_none() && !is_equality {
            return Err(word.error(
                format!("`{sign}` compares numbers, and `{value}` is none"),
                "use a number, or `=` or `!=` for text",
            ));
        }
        let field = FieldRef::parse(field.trim(), word, patterns)?;
        Ok(Self { field, accepted, is_equality, text: value.into(), number })
    }

    pub(super) fn holds_for(&self, sentence: Sentence<'_>) -> bool {
        let Some(position) = self.field.number_in(sentence) else { return false };
        let text = sentence.field(position).unwrap_or_default();
        let ordering = self.number.and_then(|wanted| {
            let found = match self.field {
                FieldRef::Name(_) => nmeamux_model::numeric_field(sentence, position),
                FieldRef::Number(_) => None,
            };
            found.or_else(|| plain_number(text))?.partial_cmp(&wanted)
        });
        let ordering = ordering
            .or_else(|| self.is_equality.then(|| if self.same_text(text) { Equal } else { Less }));
        ordering.is_some_and(|ordering| self.accepted.contains(&ordering))
    }

    fn same_text(&self, field: &[u8]) -> bool {
        let is_encoded = field.iter().any(|&byte| byte == b'^' || !byte.is_ascii());
        field == self.text || is_encoded && nmeamux_core::unescape(field).as_bytes() == self.text
    }
}

/// Digits with a sign and a point, and none of the other forms that Rust reads, such as `inf` or `1E5`.
fn plain_number(text: &[u8]) -> Option<f64> {
    let text = text.trim_ascii();
    let is_plain = text.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'+' | b'-'));
    std::str::from_utf8(text).ok().filter(|_| is_plain)?.parse().ok()
}
