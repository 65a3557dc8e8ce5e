//! Shows with a counting allocator that steady routing allocates nothing.

#[path = "../../../benches/boat.rs"]
mod boat;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::time::Duration;

use nmeamux_engine::schedule::LinkPlan;
use nmeamux_engine::testing::{START, Simulation};
use nmeamux_engine::{Now, Origin, Outbox, SenderId, Time};

thread_local!(static ALLOCATIONS: Cell<u64> = const { Cell::new(0) });

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[expect(unsafe_code, reason = "an allocator cannot be written without")]
// SAFETY: both calls go unchanged to the system's allocator, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller upholds `alloc`'s contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller upholds `dealloc`'s contract.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The allocations in the first five minutes of a boat's traffic, and in the minute after.
fn allocations(stages: &[&str], link: Option<LinkPlan>) -> (u64, u64) {
    let mut simulation = Simulation::try_new(stages, link).unwrap();
    let origin = Origin { port: simulation.port("a"), sender: SenderId::SOLE };
    let (engine, mut outbox, mut counts, mut sent) =
        (&mut simulation.engine, Outbox::default(), (0, 0), 0);
    for tick in 0..3600 {
        let (bytes, before) = (boat::tenth(tick, 40).concat(), ALLOCATIONS.get());
        let now =
            Now { time: Time::ZERO + Duration::from_millis(100) * tick as u32, utc: Some(START) };
        engine.handle_input(origin, bytes.as_bytes(), now);
        engine.handle_timeout(now);
        while engine.poll_output(&mut outbox).is_some() {
            sent += outbox.sentences();
        }
        *(if tick < 3000 { &mut counts.0 } else { &mut counts.1 }) += ALLOCATIONS.get() - before;
    }
    assert!(sent > 1000, "{stages:?} should let sentences through");
    counts
}

#[test]
fn steady_routing_allocates_nothing() {
    let each_stage = boat::STAGES.iter().map(|line| (std::slice::from_ref(line), None));
    let routes = [(&[][..], None), (&boat::TYPICAL_CHAIN, None), (&[], Some(LinkPlan::new(480.0)))];
    let mut allocating = Vec::new();
    for (stages, link) in routes.into_iter().chain(each_stage) {
        let (warming_up, steady) = allocations(stages, link);
        assert!(warming_up > 0, "the allocator should be counting");
        allocating.extend((steady > 0).then_some((stages, steady)));
    }
    assert_eq!(allocating, []);
}
