//! Finds slow calls, at next to no cost when calls are many.

use std::time::Duration;

/// Long enough to delay a 100 Hz sensor by one reading.
const SLOW: Duration = Duration::from_millis(10);

/// Reading the clock twice costs more than a call that does nothing. So when a run of this many
/// calls took less than [`BUSY`] in all, only one of the next run is timed. A slow call makes its
/// run long, and so the next is timed in full.
const RUN: u32 = 256;
const BUSY: Duration = Duration::from_millis(2);

pub(super) struct Stopwatch {
    clock: fn() -> Duration,
    run_began: Duration,
    left_in_run: u32,
    is_busy: bool,
}

impl Stopwatch {
    pub(super) fn new(clock: fn() -> Duration) -> Self {
        Self { clock, run_began: clock(), left_in_run: RUN, is_busy: false }
    }

    pub(super) fn start(&self) -> Duration {
        (self.clock)()
    }

    /// The time, if this call is one to be timed.
    #[inline]
    pub(super) fn start_sampled(&mut self) -> Option<Duration> {
        if self.left_in_run > 0 {
            self.left_in_run -= 1;
            return (!self.is_busy).then(|| self.start());
        }
        let now = self.start();
        self.is_busy = now.saturating_sub(self.run_began) < BUSY;
        (self.run_began, self.left_in_run) = (now, RUN - 1);
        Some(now)
    }

    pub(super) fn stop(&self, started: Duration, plugin: &str) {
        let taken = (self.clock)().saturating_sub(started);
        if taken >= SLOW {
            tracing::warn!(
                %plugin,
                "a slow call held up all routing for {} ms; slow work belongs in an `exec` port",
                taken.as_millis()
            );
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(static NOW: Cell<Duration> = const { Cell::new(Duration::ZERO) });

    #[test]
    fn every_call_is_timed_unless_they_come_fast() {
        let mut stopwatch = Stopwatch::new(|| NOW.get());
        let mut timed_in_run = |gap: Duration| {
            let call = |_: &u32| {
                NOW.set(NOW.get() + gap);
                stopwatch.start_sampled().is_some()
            };
            (0..RUN).filter(call).count() as u32
        };
        let (fast, slow) = (Duration::from_nanos(100), Duration::from_millis(1));
        let timed = [slow, fast, fast, fast, SLOW, fast].map(&mut timed_in_run);
        assert_eq!(timed, [RUN, RUN, 1, 1, RUN, RUN]);
    }
}
