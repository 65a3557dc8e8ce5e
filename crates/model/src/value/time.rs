//! Times of day.

use std::fmt;
use std::time::Duration;

use super::unsigned;

/// A UTC time of day, or a length of time under 100 hours, with its decimals of a second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    hour: u8,
    minute: u8,
    second: u8,
    decimals: u8,
    /// In units of the last decimal.
    fraction: u32,
}

impl Time {
    /// The time so long after a midnight, cut to at most 9 decimals. Whole days are left out.
    pub fn new(since_midnight: Duration, decimals: u8) -> Self {
        let (seconds, decimals) = (since_midnight.as_secs() % 86_400, decimals.min(9));
        Self {
            hour: (seconds / 3600) as u8,
            minute: (seconds / 60 % 60) as u8,
            second: (seconds % 60) as u8,
            decimals,
            fraction: since_midnight.subsec_nanos() / nanos_per_unit(decimals),
        }
    }

    /// Reads `hhmmss.ss`.
    pub(crate) fn parse(text: &[u8], hours: u8) -> Option<Self> {
        let (whole, rest) = text.split_at_checked(6)?;
        let decimals = match rest {
            [] => rest,
            [b'.', decimals @ ..] if decimals.iter().all(u8::is_ascii_digit) => decimals,
            _ => return None,
        };
        let decimals = decimals.get(..9).unwrap_or(decimals);
        let whole = unsigned(whole, 10)?;
        let time = Self {
            hour: (whole / 10_000) as u8,
            minute: (whole / 100 % 100) as u8,
            second: (whole % 100) as u8,
            decimals: decimals.len() as u8,
            fraction: decimals.iter().fold(0, |sum, digit| sum * 10 + u32::from(digit - b'0')),
        };
        (time.hour < hours && time.minute < 60 && time.second <= 60).then_some(time)
    }

    /// The hour, minute and second. The second is 60 in a leap second.
    pub fn hms(self) -> (u8, u8, u8) {
        (self.hour, self.minute, self.second)
    }

    /// How many decimals its seconds have.
    pub fn decimals(self) -> u8 {
        self.decimals
    }

    /// How long after midnight it is.
    pub fn since_midnight(self) -> Duration {
        let minutes = u64::from(self.hour) * 60 + u64::from(self.minute);
        let nanos = self.fraction * nanos_per_unit(self.decimals);
        Duration::new(minutes * 60 + u64::from(self.second), nanos)
    }

    pub(crate) fn separated_by(self, separator: &str) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let Self { hour, minute, second, decimals, fraction } = self;
            write!(f, "{hour:02}{separator}{minute:02}{separator}{second:02}")?;
            if decimals > 0 {
                write!(f, ".{fraction:0width$}", width = decimals.into())?;
            }
            Ok(())
        })
    }
}

fn nanos_per_unit(decimals: u8) -> u32 {
    10u32.pow(9 - u32::from(decimals))
}

/// Shows `10:15:30.00`.
impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.separated_by(":").fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_leap_second_is_a_time_and_hour_24_is_not() {
        assert_eq!(Time::parse(b"235960.50", 24).unwrap().to_string(), "23:59:60.50");
        for text in ["240000", "126000", "1015", "101530,5", "10153a", "101530.5x"] {
            assert_eq!(Time::parse(text.as_bytes(), 24), None, "{text}");
        }
    }

    #[test]
    fn a_new_time_is_cut_and_wraps_at_midnight() {
        assert_eq!(Time::new(Duration::from_millis(86_399_999), 2).to_string(), "23:59:59.99");
        assert_eq!(Time::new(Duration::from_millis(86_400_050), 2).to_string(), "00:00:00.05");
    }
}
