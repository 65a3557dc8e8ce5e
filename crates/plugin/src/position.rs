//! Positions, and the distance between two.

use crate::Sentence;

const EARTH_RADIUS_METRES: f64 = 6_371_008.8;

/// A place on the earth.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Position {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
}

impl Position {
    /// The great-circle distance, on a sphere: true to about 0.5 %.
    pub fn metres_to(&self, other: Self) -> f64 {
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let narrowing = self.latitude.to_radians().cos() * other.latitude.to_radians().cos();
        let sum = haversine(other.latitude - self.latitude)
            + narrowing * haversine(other.longitude - self.longitude);
        2.0 * EARTH_RADIUS_METRES * sum.min(1.0).sqrt().asin()
    }
}

impl Sentence<'_> {
    /// The position in an RMC, GGA, GLL or GNS, if the receiver says that it measured it. Void,
    /// dead-reckoned, typed-in and simulated positions are `None`.
    pub fn position(&self) -> Option<Position> {
        let is_measured = |mode: char| "ADFPR".contains(mode);
        // Receivers older than version 2.3 send no mode.
        let is_active =
            |status, mode| self.field(status) == "A" && self.field(mode).chars().all(is_measured);
        let (first, has_fix) = if self.is("RMC") {
            (3, is_active(2, 12))
        } else if self.is("GLL") {
            (1, is_active(6, 7))
        } else if self.is("GGA") {
            (2, matches!(self.field(6), "1" | "2" | "3" | "4" | "5" | "9"))
        } else if self.is("GNS") {
            (2, self.field(6).chars().any(is_measured))
        } else {
            return None;
        };
        self.position_at(first).filter(|_| has_fix)
    }

    /// Reads `ddmm.mm,N,dddmm.mm,E` from the field of this number on, whatever the sentence says
    /// of its worth. What is no place on the earth is `None`.
    pub fn position_at(&self, field: usize) -> Option<Position> {
        let latitude = self.degrees(field, ["N", "S"], 90.0)?;
        let longitude = self.degrees(field + 2, ["E", "W"], 180.0)?;
        Some(Position { latitude, longitude })
    }

    /// Reads `dddmm.mm` and the hemisphere after it.
    fn degrees(&self, field: usize, hemispheres: [&str; 2], limit: f64) -> Option<f64> {
        let number = self.number(field)?;
        let minutes = number % 100.0;
        let degrees = (number / 100.0).trunc() + minutes / 60.0;
        let side = hemispheres.iter().position(|name| *name == self.field(field + 1))?;
        let is_possible = number >= 0.0 && minutes <= 60.0 && degrees <= limit;
        is_possible.then_some(if side == 0 { degrees } else { -degrees })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn position(text: &str) -> Option<Position> {
        Sentence::new(text.as_bytes()).position()
    }

    #[test]
    fn each_type_gives_its_position() {
        for text in [
            "$GPRMC,120000,A,3330.00,S,07015.00,W,0.1,,010125,,",
            "$GNRMC,120000,A,3330.00,S,07015.00,W,0.1,,010125,,,D,V",
            "$GPGLL,3330.00,S,07015.00,W,120000,A",
            "$GPGGA,120000,3330.00,S,07015.00,W,4,12,0.8,3.0,M,,M,,",
            "$GNGNS,120000,3330.00,S,07015.00,W,NA,12,0.8,3.0,,,",
        ] {
            assert_eq!(position(text), Some(Position { latitude: -33.5, longitude: -70.25 }));
        }
    }

    #[test]
    fn what_was_not_measured_is_no_position() {
        for text in [
            "$GPRMC,120000,V,3330.00,S,07015.00,W,0.1,,010125,,",
            "$GPRMC,120000,A,3330.00,S,07015.00,W,0.1,,010125,,,E",
            "$GPGGA,120000,3330.00,S,07015.00,W,0,00,,,M,,M,,",
            "$GNGNS,120000,3330.00,S,07015.00,W,NN,00,,,,,",
            "$GPGLL,3375.00,S,07015.00,W,120000,A",
            "$GPGLL,9130.00,S,07015.00,W,120000,A",
            "$GPGLL,3330.00,,07015.00,W,120000,A",
        ] {
            assert_eq!(position(text), None, "{text}");
        }
    }

    #[test]
    fn distance_crosses_the_date_line() {
        let at = |longitude| Position { latitude: 60.0, longitude };
        // Two minutes of longitude at 60 degrees are one nautical mile.
        let metres = at(180.0 - 1.0 / 60.0).metres_to(at(1.0 / 60.0 - 180.0));
        assert!((metres - 1853.2).abs() < 0.1, "{metres}");
    }
}
