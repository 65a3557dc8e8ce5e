//! The time that a sentence's data is from.

use std::time::Duration;

use crate::value::unsigned;
use crate::{Date, Sentence, Time, lookup};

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
    Some(Duration::from_secs(u64::from(date(sentence)?.unix_days()) * 86_400) + time)
}

/// The date, whether it is written as one field or as three.
pub(crate) fn date(sentence: Sentence<'_>) -> Option<Date> {
    let (mut day, mut month) = (None, None);
    for slot in lookup(sentence.address())?.slots(sentence) {
        match slot.field().name {
            "date" => return Date::parse(slot.trimmed()),
            "day" => day = unsigned(slot.trimmed(), 10),
            "month" => month = unsigned(slot.trimmed(), 10),
            "year" => return Date::from_written(unsigned(slot.trimmed(), 10)?, month?, day?),
            _ => {}
        }
    }
    None
}
