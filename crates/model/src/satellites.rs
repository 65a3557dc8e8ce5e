//! Which satellite system a sentence or a satellite belongs to.

use std::fmt;

use crate::value::unsigned;
use crate::{Sentence, SentenceType};

/// A satellite system, numbered by its system id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Constellation {
    /// GPS, with the SBAS satellites that correct it.
    Gps = 1,
    /// GLONASS.
    Glonass,
    /// Galileo.
    Galileo,
    /// BeiDou.
    BeiDou,
    /// QZSS.
    Qzss,
    /// NavIC.
    NavIc,
}

impl Constellation {
    /// The system that has this talker to itself. `GP` and `GN` are used for mixtures.
    pub fn of_talker(talker: [u8; 2]) -> Option<Self> {
        Some(match &talker {
            b"GL" => Self::Glonass,
            b"GA" => Self::Galileo,
            b"GB" | b"BD" => Self::BeiDou,
            b"GQ" | b"QZ" => Self::Qzss,
            b"GI" => Self::NavIc,
            _ => return None,
        })
    }

    fn of_system_id(id: u32) -> Option<Self> {
        let all = [Self::Gps, Self::Glonass, Self::Galileo, Self::BeiDou, Self::Qzss, Self::NavIc];
        all.into_iter().find(|&system| system as u32 == id)
    }

    /// The system of a satellite, by the ranges of ids used under the talkers `GP` and `GN`.
    ///
    /// 120 to 136 give `None`: they are SBAS to some receivers and Galileo to others.
    fn of_satellite(id: u32) -> Option<Self> {
        Some(match id {
            1..=64 | 137..=158 => Self::Gps,
            65..=99 => Self::Glonass,
            101..=119 | 301..=336 => Self::Galileo,
            193..=200 => Self::Qzss,
            201..=264 | 401..=464 => Self::BeiDou,
            901..=918 => Self::NavIc,
            _ => return None,
        })
    }
}

impl fmt::Display for Constellation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Gps => "GPS",
            Self::Glonass => "GLONASS",
            Self::Galileo => "Galileo",
            Self::BeiDou => "BeiDou",
            Self::Qzss => "QZSS",
            Self::NavIc => "NavIC",
        })
    }
}

/// The system that a sentence is about: by its system id, else its talker, else the first of its
/// satellites whose id tells.
pub fn constellation(sentence: Sentence<'_>) -> Option<Constellation> {
    let mut by_satellite = None;
    for slot in SentenceType::of(sentence)?.slots(sentence) {
        match slot.field().name {
            "satellite" if by_satellite.is_none() => {
                by_satellite = unsigned(slot.trimmed(), 10).and_then(Constellation::of_satellite);
            }
            "system" if !slot.trimmed().is_empty() => {
                return Constellation::of_system_id(unsigned(slot.trimmed(), 16)?);
            }
            _ => {}
        }
    }
    Constellation::of_talker(sentence.address().talker()?).or(by_satellite)
}
