//! The monitor's eye inside the engine.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use nmeamux_engine::{DropReason, Message, Observer, Place, PortId, Step, Time};
use slab::Slab;

use super::tap::Tap;
use super::traffic::{Stop, Traffic};

/// While nobody watches, an input is followed for only this many bytes of each second: about 16,000
/// sentences, far more than any boat sends. Following a flood would double its cost.
const UNWATCHED_BYTES: usize = 1 << 20;
/// For this long after a request, somebody counts as watching.
const ATTENTION: Duration = Duration::from_secs(120);

#[derive(Default)]
pub(super) struct Watch {
    pub(super) traffic: Traffic,
    pub(super) taps: Slab<Tap>,
    /// When somebody last asked the monitor anything.
    pub(super) last_asked: Option<Time>,
    /// By port: when its present second began, and the bytes that have come in it.
    seconds: Vec<(Time, usize)>,
}

/// The engine writes through one handle and the server reads through another, never at once.
#[derive(Clone, Default)]
pub(super) struct SharedWatch(pub(super) Rc<RefCell<Watch>>);

impl Observer for SharedWatch {
    fn see(&mut self, place: Place, step: Step, message: &Message, now: Time) {
        let Watch { traffic, taps, .. } = &mut *self.0.borrow_mut();
        match (place, step) {
            (Place::Incoming(_), Step::Entered) => traffic.came_in(message, now),
            (Place::Hub, Step::Left) => traffic.left_hub(message, now),
            (Place::Outgoing(port), Step::Left) => traffic.went_out(port, message, now),
            (_, Step::Dropped { reason, stage }) => {
                traffic.dropped(place, message, Stop { reason, stage, time: now })
            }
            _ => {}
        }
        if !taps.is_empty() {
            show(taps, place, step, message, now);
        }
    }

    fn skips(&mut self, port: PortId, bytes: usize, now: Time) -> bool {
        let Watch { taps, last_asked, seconds, .. } = &mut *self.0.borrow_mut();
        if !taps.is_empty() || last_asked.is_some_and(|asked| now - asked < ATTENTION) {
            return false;
        }
        seconds.resize(seconds.len().max(port.index() + 1), (now, 0));
        let (began, seen) = &mut seconds[port.index()];
        if now - *began >= Duration::from_secs(1) {
            (*began, *seen) = (now, 0);
        }
        std::mem::replace(seen, seen.saturating_add(bytes)) >= UNWATCHED_BYTES
    }

    fn see_fault(&mut self, port: PortId, reason: DropReason, now: Time) {
        let Watch { traffic, taps, .. } = &mut *self.0.borrow_mut();
        traffic.note_fault(Place::Incoming(port), reason, now);
        taps.iter_mut().for_each(|(_, tap)| tap.see_fault(port, reason, now));
    }
}

#[cold]
fn show(taps: &mut Slab<Tap>, place: Place, step: Step, message: &Message, now: Time) {
    taps.iter_mut().for_each(|(_, tap)| tap.see(place, step, message, now));
}
