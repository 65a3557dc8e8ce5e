//! `exec`.

use crate::config::Keys;
use crate::transport::{Direction, Kind, Settings};

pub(super) const KIND: Kind = Kind { key: "exec", directions: &[Direction::Both], read };

fn read(keys: &mut Keys<'_>, _: Direction) -> Option<Box<dyn Settings>> {
    keys.error("exec", "this transport is not built yet", "leave it out");
    None
}
