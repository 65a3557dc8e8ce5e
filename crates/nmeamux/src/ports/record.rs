//! `record`.

use crate::config::Keys;
use crate::transport::{Direction, Kind, Settings};

pub(super) const KIND: Kind = Kind { key: "record", directions: &[Direction::Out], read };

fn read(keys: &mut Keys<'_>, _: Direction) -> Option<Box<dyn Settings>> {
    keys.error("record", "this transport is not built yet", "leave it out");
    None
}
