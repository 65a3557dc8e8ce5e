//! Latitudes, longitudes and positions.

use super::Decimal;

/// A latitude or a longitude, with the decimals of a minute that it was written with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coordinate(Decimal); // Signed `dddmm.mmmm`.

impl Coordinate {
    /// Rounds signed degrees, up to 180, to at most 12 decimals of a minute.
    pub fn from_degrees(degrees: f64, decimals: u8) -> Option<Self> {
        if decimals > 12 {
            return None;
        }
        let minutes = Decimal::new(degrees * 60.0, decimals)?;
        let minute = 10u64.pow(decimals.into());
        let (whole, rest) = (minutes.digits / (60 * minute), minutes.digits % (60 * minute));
        let digits = whole.checked_mul(100 * minute)?.checked_add(rest)?;
        Self::new(Decimal::from_digits(digits, decimals).with_sign(minutes.is_negative()), 180.0)
    }

    pub(crate) fn new(written: Decimal, most_degrees: f64) -> Option<Self> {
        let (whole, fraction) = written.split();
        // Some receivers round up to 60.0000 without carrying, which is still unambiguous.
        let minutes_fit = (whole % 100, fraction) <= (60, 0);
        Some(Self(written)).filter(|this| minutes_fit && this.degrees().abs() <= most_degrees)
    }

    /// Degrees, positive to the north and east.
    pub fn degrees(self) -> f64 {
        let (whole, fraction) = self.0.split();
        let minute = 10f64.powi(self.0.decimals.into());
        let minutes = (whole / 100 * 60 + whole % 100) as f64;
        // One division of exact integers, so that 50°30.6' is 50.51 and not a hair beside it.
        let size = (minutes * minute + fraction as f64) / (60.0 * minute);
        if self.0.is_negative() && size > 0.0 { -size } else { size }
    }

    /// How many decimals its minutes have.
    pub fn decimals(self) -> u8 {
        self.0.decimals
    }

    pub(crate) fn written(self) -> Decimal {
        self.0
    }
}

/// A place, in degrees that are positive to the north and east.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// From -90 to 90.
    pub latitude: f64,
    /// From -180 to 180.
    pub longitude: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_degree() {
        let written = |degrees| Coordinate::from_degrees(degrees, 4).map(|c| c.0.to_string());
        assert_eq!(written(50.0 + 59.99996 / 60.0).unwrap(), "5100.0000");
        assert_eq!(written(-1.25).unwrap(), "-115.0000");
        assert_eq!(written(180.1), None);
    }
}
