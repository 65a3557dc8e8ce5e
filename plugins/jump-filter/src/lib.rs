//! Drops impossible position jumps: `plugin jump-filter max-speed=30`.

use std::collections::HashMap;
use std::time::Duration;

use nmeamux_plugin::{
    Error, Host, Message, OptionSpec, Plugin, Position, Sentence, Setup, Verdict,
};

const METRES_PER_SECOND_IN_A_KNOT: f64 = 1852.0 / 3600.0;

/// Two spikes can agree by chance.
const FIXES_TO_SETTLE: u32 = 3;

struct JumpFilter {
    metres_per_second: f64,
    slack: f64,
    settle: Duration,
    /// One for each port and talker, so that two receivers are not held against each other.
    tracks: HashMap<String, Track>,
}

#[derive(Clone, Copy)]
struct Fix {
    place: Position,
    time: Duration,
}

struct Track {
    trusted: Fix,
    rival: Option<Rival>,
}

/// Refused fixes that agree with each other.
#[derive(Clone, Copy)]
struct Rival {
    since: Duration,
    count: u32,
    latest: Fix,
}

/// The field of the position, if a listener would take it: estimated and simulated ones too.
fn position_field(sentence: Sentence) -> Option<usize> {
    let types = [("RMC", 3, 2), ("GLL", 1, 6), ("GGA", 2, 6), ("GNS", 2, 6)];
    let (_, field, status) = types.into_iter().find(|(name, ..)| sentence.is(name))?;
    let status = sentence.field(status);
    let is_void = !status.is_empty() && status.chars().all(|c| "V0N".contains(c));
    (!is_void && !sentence.field(field).is_empty()).then_some(field)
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
        let sentence = message.first();
        let Some(field) = position_field(sentence) else { return Verdict::Pass };
        let Some(place) = sentence.position_at(field) else { return Verdict::Drop };
        let source = format!("{} {:.2}", message.source(), sentence.address());
        let fix = Fix { place, time: message.time() };
        let Some(track) = self.tracks.get_mut(&source) else {
            self.tracks.insert(source, Track { trusted: fix, rival: None });
            return Verdict::Pass;
        };
        let is_reachable = |from: Fix| {
            let seconds = fix.time.saturating_sub(from.time).as_secs_f64();
            from.place.metres_to(place) <= self.slack + seconds * self.metres_per_second
        };
        if !is_reachable(track.trusted) {
            // The trusted fix may have been the wrong one, so a place that persists wins.
            let rival = track.rival.filter(|rival| is_reachable(rival.latest));
            let (since, count) = rival.map_or((fix.time, 1), |it| (it.since, it.count + 1));
            if fix.time.saturating_sub(since) < self.settle || count < FIXES_TO_SETTLE {
                track.rival = Some(Rival { since, count, latest: fix });
                return Verdict::Drop;
            }
            let metres = track.trusted.place.metres_to(place);
            host.warn(format_args!("{source} jumped {metres:.0} m and stayed there"));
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
    fn whatever_a_listener_would_take_for_a_position_is_judged() {
        let mut filter = Harness::new::<JumpFilter>(&[]).unwrap();
        for (sentence, passes) in [
            ("$GPGLL,5000.000,N,00100.000,E,120000,A", true),
            ("$GPGLL,9100.000,N,00100.000,E,120001,A", false),
            ("$GPGLL,5075.000,N,00100.000,E,120002,A", false),
            ("$GPGLL,5100.000,N,00100.000,E", false),
            ("$GPRMC,120003,A,5100.000,N,00100.000,E,,,,,,E", false),
            ("$GPRMC,120003,A,5000.001,N,00100.000,E,,,,,,E", true),
            ("$GPRMC,120004,V,0000.000,N,00000.000,E,,,,,,N", true),
            ("$GPGGA,120004,,,,,,,,,,,,,", true),
            ("$GNGLL,5000.100,N,00100.000,E,120005,A", true),
        ] {
            assert_eq!(!filter.send(sentence).is_empty(), passes, "{sentence}");
        }
    }

    #[test]
    fn two_spikes_with_silence_between_are_no_new_place() {
        let mut filter = Harness::new::<JumpFilter>(&[]).unwrap();
        assert_eq!(passes(&mut filter, [0.0, 9.0]), [true, false]);
        filter.advance(Duration::from_secs(10));
        assert_eq!(passes(&mut filter, [9.0, 0.0]), [false, true]);
    }

    #[test]
    fn a_wrong_first_fix_is_outlived_but_scatter_is_never_believed() {
        let mut filter = Harness::new::<JumpFilter>(&[("settle", "2")]).unwrap();
        assert_eq!(passes(&mut filter, [30.0, 0.0, 0.0, 0.0]), [true, false, false, true]);
        assert_eq!(passes(&mut filter, [9.0, 5.0, 9.0, 5.0]), [false; 4]);
    }
}
