//! What a slow link is doing.

use std::fmt;
use std::time::Duration;

/// A link over the last 10 to 20 seconds, or over the whole run if its plan says so.
/// `Display` prints it as a table.
#[derive(Clone, Debug)]
pub struct LinkReport {
    /// The bytes a second that the wire carries.
    pub capacity: f64,
    /// The bytes a second that were offered to it.
    pub offered: f64,
    /// The part of the time that it was sending, from 0 to 1.
    pub busy: f64,
    /// Whether it is overloaded; over a whole run, whether it ever was.
    pub is_overloaded: bool,
    /// The most urgent class first. A class lists at most 32 streams, and then `others`.
    pub streams: Vec<StreamReport>,
}

/// One stream on a slow link. Alarms and one-off messages have one for each address.
#[derive(Clone, Debug)]
pub struct StreamReport {
    /// Such as `HEHDT`, `WIMWV R` or `AIVDM 235000001 position`; or `others`.
    pub label: String,
    /// The name of the input; empty for `others`.
    pub source: String,
    /// Such as `heading`, `position` or `alarm`.
    pub class: &'static str,
    /// Messages a second that were offered.
    pub rate_in: f64,
    /// Messages a second that were sent.
    pub rate_out: f64,
    /// The part of the wire that it took, from 0 to 1.
    pub share: f64,
    /// How old the listener's value is now. `None` if it has none, and for events and `others`.
    pub age: Option<Duration>,
    /// The mean of that age over time. For events and `others`, the mean delay of a message.
    pub mean_age: Option<Duration>,
    /// The greatest such age, or delay.
    pub worst_age: Option<Duration>,
}

impl fmt::Display for LinkReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { capacity, offered, busy, is_overloaded, streams } = self;
        write!(
            f,
            "offered {offered:.0} bytes a second, {:.0}% of the {capacity:.0} that the wire carries; \
             {:.0}% busy{}",
            offered / capacity * 100.0,
            busy * 100.0,
            if *is_overloaded { "; overloaded" } else { "" },
        )?;
        if streams.is_empty() {
            return Ok(());
        }
        let label = streams.iter().map(|row| row.label.chars().count()).fold(6, usize::max);
        let source = streams.iter().map(|row| row.source.chars().count()).fold(4, usize::max);
        write!(
            f,
            "\n{:label$}  {:source$}  {:10}  {:>7}  {:>7}  {:>6}  {:>8}  {:>9}",
            "stream", "from", "class", "in/s", "out/s", "wire", "mean age", "worst age"
        )?;
        let seconds = |age: Option<Duration>| {
            age.map_or("-".to_owned(), |age| format!("{:.2} s", age.as_secs_f64()))
        };
        streams.iter().try_for_each(|row| {
            write!(
                f,
                "\n{:label$}  {:source$}  {:10}  {:7.2}  {:7.2}  {:5.1}%  {:>8}  {:>9}",
                row.label,
                row.source,
                row.class,
                row.rate_in,
                row.rate_out,
                row.share * 100.0,
                seconds(row.mean_age),
                seconds(row.worst_age),
            )
        })
    }
}
