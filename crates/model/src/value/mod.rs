//! Typed values. Each keeps the precision that it was written with.

mod coordinate;
mod date;
mod decimal;
mod time;

use std::fmt;

pub use coordinate::{Coordinate, Position};
pub use date::Date;
pub use decimal::Decimal;
pub use time::Time;

/// The content of a field that is not empty.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A number, whole or not. One with an E/W or N/S letter is negative to the west and south.
    Number(Decimal),
    /// A number written in hexadecimal.
    Hex {
        /// The number.
        value: u32,
        /// The fewest digits to write it with.
        digits: u8,
    },
    /// A time of day, or a length of time.
    Time(Time),
    /// A date.
    Date(Date),
    /// A latitude or a longitude.
    Coordinate(Coordinate),
    /// A status, a mode or another one-character code.
    Letter(char),
    /// Free text.
    Text(Text<'a>),
}

impl Value<'_> {
    /// The value as a number, if it is one. A latitude or longitude gives signed degrees.
    pub fn to_f64(self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(number.to_f64()),
            Self::Hex { value, .. } => Some(value.into()),
            Self::Coordinate(coordinate) => Some(coordinate.degrees()),
            _ => None,
        }
    }
}

macro_rules! into_value {
    ($($source:ty => $make:expr,)*) => {$(
        impl<'a> From<$source> for Value<'a> {
            fn from(value: $source) -> Self {
                $make(value)
            }
        }
    )*};
}

into_value! {
    Decimal => Self::Number,
    i64 => |number: i64| Self::Number(number.into()),
    Time => Self::Time,
    Date => Self::Date,
    Coordinate => Self::Coordinate,
    char => Self::Letter,
    Mode => |mode: Mode| Self::Letter(mode.letter()),
    &'a str => |text: &'a str| Self::Text(text.into()),
}

/// Borrowed text. It displays with each `^hh` undone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Text<'a> {
    pub(crate) bytes: &'a [u8],
    /// Whether `bytes` are as a sentence holds them, or still need escaping.
    pub(crate) is_escaped: bool,
}

impl<'a> Text<'a> {
    /// The bytes as they were written or given.
    pub fn as_bytes(self) -> &'a [u8] {
        self.bytes
    }
}

impl<'a> From<&'a str> for Text<'a> {
    fn from(text: &'a str) -> Self {
        Self { bytes: text.as_bytes(), is_escaped: false }
    }
}

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_escaped {
            f.pad(&nmeamux_core::unescape(self.bytes))
        } else {
            f.pad(&String::from_utf8_lossy(self.bytes))
        }
    }
}

/// How a fix was found: the mode letter that version 2.3 added.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[repr(u8)]
pub enum Mode {
    /// `A`: from satellites alone.
    Autonomous = b'A',
    /// `D`: with differential corrections.
    Differential = b'D',
    /// `E`: by dead reckoning.
    Estimated = b'E',
    /// `F`: real-time kinematic, with floating ambiguities.
    RtkFloat = b'F',
    /// `M`: typed in.
    Manual = b'M',
    /// `N`, or `V` in THS: there is none.
    Invalid = b'N',
    /// `P`: precise positioning.
    Precise = b'P',
    /// `R`: real-time kinematic, with fixed ambiguities.
    RtkFixed = b'R',
    /// `S`: simulated.
    Simulated = b'S',
}

impl Mode {
    /// The mode that a letter stands for.
    pub fn from_letter(letter: char) -> Option<Self> {
        Some(match letter {
            'A' => Self::Autonomous,
            'D' => Self::Differential,
            'E' => Self::Estimated,
            'F' => Self::RtkFloat,
            'M' => Self::Manual,
            'N' | 'V' => Self::Invalid,
            'P' => Self::Precise,
            'R' => Self::RtkFixed,
            'S' => Self::Simulated,
            _ => return None,
        })
    }

    /// Whether it stands for a measured fix: not one that is reckoned, typed in or simulated.
    pub fn is_fix(self) -> bool {
        !matches!(self, Self::Estimated | Self::Manual | Self::Invalid | Self::Simulated)
    }

    /// The mode's letter.
    pub fn letter(self) -> char {
        char::from(self as u8)
    }
}

/// Reads one to eight digits, and nothing else, in a radix up to 16.
#[inline]
pub(crate) fn unsigned(text: &[u8], radix: u32) -> Option<u32> {
    if !(1..=8).contains(&text.len()) {
        return None;
    }
    text.iter().try_fold(0, |sum, &byte| Some(sum * radix + char::from(byte).to_digit(radix)?))
}
