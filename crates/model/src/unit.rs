//! Units of measurement.

use std::fmt;

/// The unit of a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Unit {
    Metres,
    Feet,
    Fathoms,
    Kilometres,
    NauticalMiles,
    StatuteMiles,
    Knots,
    KilometresPerHour,
    MetresPerSecond,
    MilesPerHour,
    Degrees,
    ArcMinutes,
    DegreesPerMinute,
    DegreesPerSecond,
    Microseconds,
    Seconds,
    Minutes,
    Hours,
    Bars,
    InchesOfMercury,
    Celsius,
    Percent,
    Decibels,
    Kilohertz,
    BitsPerSecond,
    RevolutionsPerMinute,
}

impl Unit {
    /// Its symbol, the unit that it is a multiple of, and how many of those it is.
    const fn definition(self) -> (&'static str, Self, f64) {
        use Unit::*;
        match self {
            Metres => ("m", Metres, 1.0),
            Feet => ("ft", Metres, 0.3048),
            Fathoms => ("fathoms", Metres, 1.8288),
            Kilometres => ("km", Metres, 1000.0),
            NauticalMiles => ("NM", Metres, 1852.0),
            StatuteMiles => ("mi", Metres, 1609.344),
            Knots => ("kn", KilometresPerHour, 1.852),
            KilometresPerHour => ("km/h", KilometresPerHour, 1.0),
            MetresPerSecond => ("m/s", KilometresPerHour, 3.6),
            MilesPerHour => ("mph", KilometresPerHour, 1.609344),
            Degrees => ("°", ArcMinutes, 60.0),
            ArcMinutes => ("′", ArcMinutes, 1.0),
            DegreesPerMinute => ("°/min", DegreesPerMinute, 1.0),
            DegreesPerSecond => ("°/s", DegreesPerMinute, 60.0),
            Microseconds => ("µs", Seconds, 1e-6),
            Seconds => ("s", Seconds, 1.0),
            Minutes => ("min", Seconds, 60.0),
            Hours => ("h", Seconds, 3600.0),
            Bars => ("bar", Bars, 1.0),
            InchesOfMercury => ("inHg", Bars, 0.033_863_89),
            Celsius => ("°C", Celsius, 1.0),
            Percent => ("%", Percent, 1.0),
            Decibels => ("dB", Decibels, 1.0),
            Kilohertz => ("kHz", Kilohertz, 1.0),
            BitsPerSecond => ("bit/s", BitsPerSecond, 1.0),
            RevolutionsPerMinute => ("rpm", RevolutionsPerMinute, 1.0),
        }
    }
}

/// Shows the unit's symbol.
impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.definition().0)
    }
}

/// A number with its unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quantity {
    /// How many.
    pub value: f64,
    /// Of what.
    pub unit: Unit,
}

impl Quantity {
    /// The value in another unit, or `None` if that unit measures something else.
    pub fn to(self, unit: Unit) -> Option<f64> {
        let ((_, base, size), (_, other_base, other_size)) =
            (self.unit.definition(), unit.definition());
        (base == other_base).then(|| self.value * (size / other_size))
    }
}
