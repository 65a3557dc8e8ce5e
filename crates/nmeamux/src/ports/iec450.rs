//! `iec450`.

use crate::config::Keys;
use crate::transport::{Direction, Kind, Settings};

pub(super) const KIND: Kind = Kind { key: "iec450", directions: &[Direction::Both], read };

fn read(keys: &mut Keys<'_>, _: Direction) -> Option<Box<dyn Settings>> {
    keys.error("iec450", "this transport is not built yet", "leave it out");
    None
}
