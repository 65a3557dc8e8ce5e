use nmeamux_engine::testing::Simulation;

use crate::{bodies_through, payload, report};

/// A sentence of the fix at `ms`. Its last field says which fix that is.
fn sentence(kind: &str, ms: u64) -> String {
    let seconds = (86_390 + ms / 1000) % 86_400;
    let whole = format!("{:02}{:02}{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let time = format!("{whole}.{:02}", ms % 1000 / 10);
    match kind {
        "RMC" | "GGA" | "ZDA" => format!("$GN{kind},{time},{ms}"),
        "GLL" => format!("$GPGLL,,,,,{whole},{ms}"),
        "HDT" => format!("$HEHDT,1,T,{ms}"),
        _ => format!("$GP{kind},1,T,,,,{ms}"),
    }
}

/// What was heard of a receiver that is asked every `period` which types it sends.
struct Heard(Vec<String>);

impl Heard {
    fn of(stage: &str, period: u64, until: u64, types: impl Fn(u64) -> &'static str) -> Self {
        Self::delayed(stage, period, until, types, || 0)
    }

    fn delayed(
        stage: &str,
        period: u64,
        until: u64,
        types: impl Fn(u64) -> &'static str,
        mut delay: impl FnMut() -> u64,
    ) -> Self {
        let (mut hub, mut now) = (Simulation::new(&[stage]), 0);
        for ms in (0..until).step_by(period as usize) {
            let wait = (ms + delay()).saturating_sub(now);
            hub.wait_ms(wait);
            now += wait;
            types(ms).split_whitespace().for_each(|kind| hub.send("a", &sentence(kind, ms)));
        }
        Self(hub.finish())
    }

    fn fixes(&self, kind: &str) -> Vec<u64> {
        let lines = self.0.iter().filter(|line| &line[3..6] == kind);
        lines.map(|line| line.rsplit(',').next().unwrap().parse().unwrap()).collect()
    }
}

fn steps(from: u64, until: u64, step: usize) -> Vec<u64> {
    (from..until).step_by(step).collect()
}

const BOTH: [&str; 2] = ["decimate every=5", "decimate interval=1s"];

#[test]
fn a_fix_survives_whole_in_any_order_and_over_midnight() {
    for stage in BOTH {
        for order in ["RMC VTG GGA GLL", "VTG GGA RMC GLL", "GLL ZDA GGA VTG RMC"] {
            let heard = Heard::of(stage, 200, 20_000, |_| order);
            for kind in order.split(' ') {
                assert_eq!(heard.fixes(kind), steps(0, 20_000, 1000), "{stage}: {kind} of {order}");
            }
        }
    }
}

#[test]
fn a_lost_sentence_does_not_part_the_types() {
    for stage in BOTH {
        let heard = Heard::of(stage, 200, 5000, |ms| match ms {
            400 | 2000 => "GGA VTG",
            1200 | 1400 => "RMC",
            3000 => "RMC GGA",
            _ => "RMC GGA VTG",
        });
        assert_eq!(heard.fixes("GGA"), [0, 1000, 2000, 3000, 4000], "{stage}");
        assert_eq!(heard.fixes("RMC"), [0, 1000, 3000, 4000], "{stage}");
        assert_eq!(heard.fixes("VTG"), [0, 1000, 2000, 4000], "{stage}");
    }
}

#[test]
fn a_late_starter_keeps_its_first_and_then_joins_in() {
    for stage in BOTH {
        let heard = Heard::of(stage, 200, 3000, |ms| if ms < 400 { "RMC" } else { "RMC GGA" });
        assert_eq!(heard.fixes("RMC"), [0, 1000, 2000], "{stage}");
        assert_eq!(heard.fixes("GGA"), [400, 1000, 2000], "{stage}");
    }
}

#[test]
fn a_slower_type_is_thinned_at_its_own_rate_and_with_its_fix() {
    let types = |ms| if ms % 1000 == 0 { "RMC GGA GSA" } else { "RMC" };
    for (stage, fast, slow) in [
        ("decimate every=5", 1000, 5000),
        ("decimate every=2", 400, 2000),
        ("decimate interval=1s", 1000, 1000),
        ("decimate interval=2s", 2000, 2000),
    ] {
        let heard = Heard::of(stage, 200, 20_000, types);
        assert_eq!(heard.fixes("RMC"), steps(0, 20_000, fast), "{stage}");
        assert_eq!(
            [heard.fixes("GGA"), heard.fixes("GSA")],
            [(); 2].map(|()| steps(0, 20_000, slow))
        );
    }
}

#[test]
fn kept_fixes_move_to_those_that_have_the_slower_type() {
    for (stage, count) in BOTH.into_iter().zip([12, 60]) {
        let heard = Heard::of(stage, 200, 60_000, |ms| match ms % 1000 {
            600 => "RMC GGA",
            800 => "RMC GSA",
            _ => "RMC",
        });
        let (rmc, gga) = (heard.fixes("RMC"), heard.fixes("GGA"));
        assert_eq!((gga.len(), heard.fixes("GSA").len()), (count, count), "{stage}");
        assert!(gga[2..].iter().all(|fix| rmc.contains(fix)), "{stage}: {rmc:?} {gga:?}");
        assert!((59..=60).contains(&rmc.len()), "{stage}: {rmc:?}");
    }
}

#[test]
fn slow_types_out_of_step_starve_nothing() {
    let heard = Heard::of("decimate interval=1s", 200, 60_000, |ms| match ms % 1000 {
        200 => "RMC GGA",
        600 => "RMC ZDA",
        _ => "RMC",
    });
    for kind in ["RMC", "GGA", "ZDA"] {
        assert!((58..=61).contains(&heard.fixes(kind).len()), "{kind}: {:?}", heard.fixes(kind));
    }
}

#[test]
fn a_type_that_outlives_the_fixes_goes_on_alone() {
    for stage in BOTH {
        let heard = Heard::of(stage, 200, 6000, |ms| if ms < 1500 { "RMC VTG" } else { "VTG" });
        assert_eq!(heard.fixes("VTG"), steps(0, 6000, 1000), "{stage}");
    }
}

#[test]
fn jitter_loses_nothing_and_adds_no_drift() {
    const HOUR: u64 = 3_600_000;
    let mut random = fastrand::Rng::with_seed(4);
    for (period, jitter) in [(1000, 150), (100, 60), (300, 20)] {
        let types = |_| "RMC GGA HDT";
        let heard = Heard::delayed(BOTH[1], period, HOUR, types, || random.u64(..jitter));
        assert_eq!(heard.fixes("RMC"), heard.fixes("GGA"));
        for kind in ["RMC", "HDT"] {
            let kept = heard.fixes(kind).len();
            assert!(
                kept == 3600 || kept == 3601 && period < 1000,
                "{kept} of {kind} at {period} ms"
            );
        }
    }
}

#[test]
fn a_silence_is_not_made_up_for() {
    let heard =
        Heard::of(BOTH[1], 100, 8000, |ms| if (100..5700).contains(&ms) { "" } else { "HDT" });
    assert_eq!(heard.fixes("HDT"), [0, 5700, 6700, 7700]);
}

#[test]
fn listening_that_begins_in_mid_burst_finds_where_fixes_start() {
    let mut hub = Simulation::new(&["decimate every=5"]);
    for ms in steps(0, 4000, 200) {
        for kind in ["RMC", "GGA", "VTG"].into_iter().skip(if ms == 0 { 2 } else { 0 }) {
            hub.send("a", &sentence(kind, ms));
            hub.wait_ms(10);
        }
        hub.wait_ms(170);
    }
    let heard = Heard(hub.finish());
    assert_eq!(heard.fixes("VTG")[1..], heard.fixes("RMC")[1..]);
}

#[test]
fn each_source_and_kind_of_data_is_a_stream() {
    let mut hub = Simulation::new(&["decimate every=3"]);
    let lines = [
        "$WIMWV,1,R,9,N,A",
        "$WIMWV,1,T,9,N,A",
        "$IIMWV,1,T,9,N,A",
        "$GPRMC,101530",
        "$SDSTN,01",
        "$GPRMC,101530",
    ];
    for _ in 0..4 {
        for port in ["a", "b"] {
            lines.iter().for_each(|line| hub.send(port, line));
        }
    }
    assert_eq!(hub.finish(), lines.repeat(4));
}

#[test]
fn each_vessel_keeps_its_position_and_its_name() {
    let name = [
        format!("!AIVDM,2,1,1,A,{},0", payload(5, 235_000_001, 60)),
        "!AIVDM,2,2,1,A,000,2".into(),
    ];
    let lines = [&[report(1, 235_000_001), report(1, 235_000_002)], &name[..]].concat();
    let mut hub = Simulation::new(&["decimate VDM interval=30s"]);
    for _ in 0..6 {
        lines.iter().for_each(|line| hub.send("a", line));
        hub.wait_ms(10_000);
    }
    assert_eq!(hub.finish(), [&lines[..], &lines].concat());
}

#[test]
fn half_a_group_does_not_take_the_turn_of_a_whole_one() {
    let lines = ["$GPGSV,2,1,05", "$GPGSV,2,1,06", "$GPGSV,2,2,06"];
    assert_eq!(bodies_through("decimate every=9", &lines), lines);
}

#[test]
fn events_are_thinned_only_by_name() {
    let (beacon, text) = (report(1, 970_000_001), report(14, 235_000_001));
    for (selector, line, kept) in [
        ("", "$CDDSC,12", 4),
        ("CD*", "$CDDSC,12", 4),
        ("DSC", "$CDDSC,12", 1),
        ("", "$ECWPL,,,,,A", 4),
        ("ECWPL", "$ECWPL,,,,,A", 1),
        ("", "$MXPGN,01F805,2823,00", 4),
        ("VDM", &beacon, 4),
        ("VDM", &text, 4),
        ("VDM ais=14", &text, 1),
    ] {
        let heard = bodies_through(&format!("decimate {selector} every=4"), &[line; 4]);
        assert_eq!(heard.len(), kept, "{selector}: {line}");
    }
}

#[test]
fn limit_has_one_timer_for_all_that_it_matches() {
    let heard = Heard::of("limit G* interval=1s unless=VTG", 300, 2500, |_| "RMC GGA VTG HDT");
    assert_eq!([heard.fixes("RMC"), heard.fixes("GGA")], [vec![0, 1200, 2400], vec![]]);
    assert_eq!([heard.fixes("VTG").len(), heard.fixes("HDT").len()], [9, 9]);
}
