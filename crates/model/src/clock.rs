//! The time that a sentence's data is from.

use std::time::Duration;

use crate::{Sentence, Time, decode, lookup};

/// How long after UTC midnight the data is from.
///
/// Other times, such as an arrival or the start of an alarm, give `None`. A receiver with no fix
/// may send a guess: see [`is_valid`](crate::is_valid).
#[inline]
pub fn time_of_day(sentence: Sentence<'_>) -> Option<Duration> {
    let number = lookup(sentence.address())?.clock?;
    Time::parse(sentence.field(number.into())?.trim_ascii(), 24).map(Time::since_midnight)
}

/// How long after the start of 1970 the data is from, if the sentence has a date and a time.
pub fn unix_time(sentence: Sentence<'_>) -> Option<Duration> {
    let time = time_of_day(sentence)?;
    let decoded = decode(sentence)?;
    // Asked first because the error for a missing name allocates.
    let has_date = decoded.sentence_type().has_date();
    let date = has_date.then(|| decoded.date().ok())???;
    Some(Duration::from_secs(u64::from(date.unix_days()) * 86_400) + time)
}
