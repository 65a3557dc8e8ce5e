//! The keys that describe an output's slow wire.

use nmeamux_engine::Directory;
use nmeamux_engine::schedule::LinkPlan;

use super::{Keys, parse_baud};

/// `wire` is the speed of a transport that always needs pacing, and that has read `baud` itself.
pub(super) fn read(keys: &mut Keys<'_>, wire: Option<f64>, _ports: &Directory) -> Option<LinkPlan> {
    let by_baud = || keys.read("baud", parse_baud).map(|baud| f64::from(baud) / 10.0);
    wire.or_else(by_baud).map(LinkPlan::new)
}
