//! Drops impossible position jumps: `plugin jump-filter max-speed=30`.

use std::collections::HashMap;
use std::time::Duration;

use nmeamux_plugin::{Error, Host, Message, OptionSpec, Plugin, Position, Setup, Verdict};

const METRES_PER_SECOND_IN_A_KNOT: f64 = 1852.0 / 3600.0;

struct JumpFilter {
    metres_per_second: f64,
    slack: f64,
    settle: Duration,
    /// One for each input port, so that two receivers are not held against each other.
    tracks: HashMap<String, Track>,
}

#[derive(Clone, Copy)]
struct Fix {
    place: Position,
    time: Duration,
}

struct Track {
    trusted: Fix,
    /// Since when the refused fixes have agreed with each other, and the latest of them.
    rival: Option<(Duration, Fix)>,
}

impl Plugin for JumpFilter {
    const USES_TIME: bool = true;
    const OPTIONS: &[OptionSpec] = &[
        OptionSpec::new(c"max-speed", c"Knots that the vessel never exceeds").or(c"60"),
        OptionSpec::new(c"slack", c"Metres that a fix may be off besides").or(c"50"),
        OptionSpec::new(c"settle", c"Seconds after which a new place is believed").or(c"10"),
    ];

    fn new(setup: &mut Setup) -> Result<Self, Error> {
        Ok(Self {
            metres_per_second: setup.number("max-speed", 1.0..)? * METRES_PER_SECOND_IN_A_KNOT,
            slack: setup.number("slack", 0.0..)?,
            settle: Duration::from_secs_f64(setup.number("settle", 1.0..=3600.0)?),
            tracks: HashMap::new(),
        })
    }

    fn on_message(&mut self, message: &Message, host: &mut Host) -> Verdict {
        let Some(place) = message.first().position() else {
            return Verdict::Pass;
        };
        let fix = Fix { place, time: message.time() };
        let Some(track) = self.tracks.get_mut(message.source()) else {
            self.tracks.insert(message.source().into(), Track { trusted: fix, rival: None });
            return Verdict::Pass;
        };
        let is_reachable = |from: Fix| {
            let seconds = fix.time.saturating_sub(from.time).as_secs_f64();
            from.place.metres_to(place) <= self.slack + seconds * self.metres_per_second
        };
        if !is_reachable(track.trusted) {
            // The trusted fix may have been the wrong one, so a place that persists wins.
            let rival = track.rival.filter(|(_, latest)| is_reachable(*latest));
            let since = rival.map_or(fix.time, |(since, _)| since);
            if fix.time.saturating_sub(since) < self.settle {
                track.rival = Some((since, fix));
                return Verdict::Drop;
            }
            let metres = track.trusted.place.metres_to(place);
            host.warn(format_args!("{} jumped {metres:.0} m and stayed there", message.source()));
        }
        *track = Track { trusted: fix, rival: None };
        Verdict::Pass
    }
}

nmeamux_plugin::export_plugin!(JumpFilter);

#[cfg(test)]
mod tests {
    use nmeamux_plugin::Harness;

    use super::*;

    /// Sends one fix a second, at these minutes of latitude, and says which of them passed.
    fn passes<const N: usize>(filter: &mut Harness, minutes: [f64; N]) -> [bool; N] {
        minutes.map(|minutes| {
            filter.advance(Duration::from_secs(1));
            !filter.send(&format!("$GPGLL,50{minutes:06.3},N,00100.000,W,,A")).is_empty()
        })
    }

    #[test]
    fn a_spike_is_dropped_and_each_source_stands_alone() {
        let mut filter = Harness::new::<JumpFilter>(&[]).unwrap();
        assert_eq!(passes(&mut filter, [0.0, 0.01, 5.0, 0.03]), [true, true, false, true]);
        filter.set_source("spare");
        assert_eq!(passes(&mut filter, [5.0]), [true]);
    }

    #[test]
    fn a_wrong_first_fix_is_outlived_but_scatter_is_never_believed() {
        let mut filter = Harness::new::<JumpFilter>(&[("settle", "2")]).unwrap();
        assert_eq!(passes(&mut filter, [30.0, 0.0, 0.0, 0.0]), [true, false, false, true]);
        assert_eq!(passes(&mut filter, [9.0, 5.0, 9.0, 5.0]), [false; 4]);
    }
}
