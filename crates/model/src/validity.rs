//! Whether a sentence vouches for its own data.

use crate::field::Check;
use crate::{Decimal, Sentence, SentenceType};

/// Whether the sentence's own status, mode and main values say that its data is good.
///
/// Gives `None` for a type that has nothing to judge by.
pub fn is_valid(sentence: Sentence<'_>) -> Option<bool> {
    let known = SentenceType::of(sentence).filter(|known| known.has_checks)?;
    let mut any_of = None;
    for slot in known.slots(sentence) {
        let text = slot.trimmed();
        let mut one_of = |is_good: bool| {
            any_of = Some(is_good || any_of == Some(true));
            true
        };
        let is_good = match slot.field().check {
            Check::None => true,
            // Old versions end before their status, and are judged by their values.
            Check::Status => text == b"A" || (slot.text().is_none() && slot.number() > 2),
            Check::Mode => text.is_empty() || !text.iter().all(|mode| matches!(mode, b'N' | b'V')),
            Check::AtLeast(least) => {
                Decimal::parse(text).and_then(Decimal::to_i64) >= Some(least.into())
            }
            Check::Present => Decimal::parse(text).is_some(),
            Check::AnyPresent => one_of(Decimal::parse(text).is_some()),
            Check::AnyStatus => one_of(text == b"A"),
        };
        if !is_good {
            return Some(false);
        }
    }
    Some(any_of != Some(false))
}
