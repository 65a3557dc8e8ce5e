//! The monitor's eye inside the engine.

use std::cell::RefCell;
use std::rc::Rc;

use nmeamux_engine::{DropReason, Message, Observer, Place, PortId, Step, Time};
use slab::Slab;

use super::tap::Tap;
use super::traffic::{Stop, Traffic};

#[derive(Default)]
pub(super) struct Watch {
    pub(super) traffic: Traffic,
    pub(super) taps: Slab<Tap>,
}

/// The engine writes through one handle and the server reads through another, never at once.
#[derive(Clone, Default)]
pub(super) struct SharedWatch(pub(super) Rc<RefCell<Watch>>);

impl Observer for SharedWatch {
    fn see(&mut self, place: Place, step: Step, message: &Message, now: Time) {
        let Watch { traffic, taps } = &mut *self.0.borrow_mut();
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

    fn see_fault(&mut self, port: PortId, reason: DropReason, now: Time) {
        let Watch { traffic, taps } = &mut *self.0.borrow_mut();
        traffic.note_fault(Place::Incoming(port), reason, now);
        taps.iter_mut().for_each(|(_, tap)| tap.see_fault(port, reason, now));
    }
}

#[cold]
fn show(taps: &mut Slab<Tap>, place: Place, step: Step, message: &Message, now: Time) {
    taps.iter_mut().for_each(|(_, tap)| tap.see(place, step, message, now));
}
