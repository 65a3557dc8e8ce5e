//! Calendar dates.

use std::fmt;

use super::unsigned;

/// A Gregorian date from 1970 to 9999. A two-digit year means one from 1980 to 2079.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Date {
    year: u16,
    month: u8,
    day: u8,
}

impl Date {
    /// The date, if the calendar has it.
    pub fn new(year: u16, month: u8, day: u8) -> Option<Self> {
        let exists = (1970..=9999).contains(&year)
            && (1..=12).contains(&month)
            && (1..=days_in_month(year, month)).contains(&day);
        exists.then_some(Self { year, month, day })
    }

    /// Like `new`, from numbers as a sentence has them.
    pub(crate) fn from_written(year: u32, month: u32, day: u32) -> Option<Self> {
        let year = match year {
            0..80 => year + 2000,
            80..100 => year + 1900,
            _ => year,
        };
        Self::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
    }

    /// Reads `ddmmyy`.
    pub(crate) fn parse(text: &[u8]) -> Option<Self> {
        let digits = unsigned(text, 10).filter(|_| text.len() == 6)?;
        Self::from_written(digits % 100, digits / 100 % 100, digits / 10_000)
    }

    /// The date so many days after 1 January 1970.
    pub fn from_unix_days(days: u32) -> Option<Self> {
        // No year is longer than 366 days, so the search starts at or before the right one.
        let first = u16::try_from(1970 + days / 366).ok()?;
        let year = (first..=9999).find(|&year| days_before(year + 1) > days)?;
        let mut rest = days - days_before(year);
        (1..=12).find_map(|month| match rest.checked_sub(days_in_month(year, month).into()) {
            Some(later) => {
                rest = later;
                None
            }
            None => Self::new(year, month, rest as u8 + 1),
        })
    }

    /// How many days after 1 January 1970 it is.
    pub fn unix_days(self) -> u32 {
        let months = (1..self.month).map(|month| u32::from(days_in_month(self.year, month)));
        days_before(self.year) + months.sum::<u32>() + u32::from(self.day) - 1
    }

    /// The year, month and day.
    pub fn ymd(self) -> (u16, u8, u8) {
        (self.year, self.month, self.day)
    }
}

fn leap_years_until(year: u16) -> u32 {
    u32::from(year / 4 - year / 100 + year / 400)
}

fn days_before(year: u16) -> u32 {
    u32::from(year - 1970) * 365 + leap_years_until(year - 1) - leap_years_until(1969)
}

fn days_in_month(year: u16, month: u8) -> u8 {
    match month {
        2 if leap_years_until(year) > leap_years_until(year - 1) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Shows `2025-06-15`.
impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn days_and_dates_agree() {
        assert_eq!(Date::new(2025, 6, 15).unwrap().unix_days(), 1_750_000_000 / 86_400);
        for days in 0..60_000 {
            assert_eq!(Date::from_unix_days(days).unwrap().unix_days(), days);
        }
        assert_eq!(Date::from_unix_days(u32::MAX), None);
    }

    #[test]
    fn only_days_of_the_calendar_are_dates() {
        assert_eq!(Date::parse(b"290200"), Date::new(2000, 2, 29));
        assert_eq!(Date::parse(b"060180").unwrap().to_string(), "1980-01-06");
        assert_eq!([b"290201", b"000000", b"311125"].map(|text| Date::parse(text)), [None; 3]);
        assert_eq!(Date::new(2100, 2, 29), None);
    }
}
