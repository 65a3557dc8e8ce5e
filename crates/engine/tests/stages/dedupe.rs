use nmeamux_engine::testing::{Simulation, checked, through};
use nmeamux_engine::{Origin, SenderId};

use crate::{bodies_through, payload, report, tagged};

const DEPTH: &str = "$SDDPT,8.4,0.5";
const STAGE: &str = "dedupe within=200ms";

/// Sends the same sentence from each port in `script`, where a dot is 100 ms. Gives those that passed.
fn passing(script: &str) -> String {
    let mut hub = Simulation::new(&[STAGE]);
    let step = |port: char| {
        if port == '.' {
            hub.wait_ms(100);
            return port;
        }
        hub.send(&port.to_string(), DEPTH);
        if hub.take().is_empty() { '-' } else { port }
    };
    script.chars().map(step).collect()
}

#[test]
fn a_copy_is_dropped_and_a_repeat_is_not() {
    for (script, expected) in [
        ("abc", "a--"),
        ("aaa.a", "aaa.a"),
        ("a..b", "a..-"),
        ("a...b", "a...b"),
        ("ab.ab.ab.ab", "a-.a-.a-.a-"),
        ("ab.ba.ab", "a-.b-.a-"),
        ("aabb", "aa--"),
        ("ab.b.b.b", "a-.b.b.b"),
        ("a.a.a.ab.b.b.b", "a.a.a.a-.-.-.b"),
    ] {
        assert_eq!(passing(script), expected);
    }
}

#[test]
fn senders_stn_numbers_and_tag_sources_are_ways() {
    let mut hub = Simulation::new(&[STAGE]);
    for sender in (1..=9).map(SenderId) {
        hub.send_bytes(Origin { port: hub.port("a"), sender }, b"$SDDPT,8.4,0.5\r\n");
    }
    assert_eq!(hub.finish(), [DEPTH]);
    assert_eq!(
        bodies_through(STAGE, &["$SDSTN,01", DEPTH, "$SDSTN,02", DEPTH]),
        ["$SDSTN,01", DEPTH]
    );
    let lines = [("s:A,n:1", DEPTH), ("s:B", &checked(DEPTH)), ("s:A,n:2", DEPTH)];
    let lines = lines.map(|(pairs, line)| tagged(pairs, line));
    assert_eq!(through(&[STAGE], &lines.each_ref().map(String::as_str)), [DEPTH; 2]);
}

#[test]
fn other_data_is_no_copy() {
    let mut hub = Simulation::new(&[STAGE]);
    let own = report(1, 235_000_001).replace("VDM", "VDO");
    let lines = [DEPTH, "$SDDPT,8.5,0.5", "$IIDPT,8.4,0.5", &report(1, 235_000_001), &own];
    lines.iter().zip(["a", "b", "c", "a", "b"]).for_each(|(line, port)| hub.send(port, line));
    assert_eq!(hub.finish(), lines);
}

#[test]
fn ais_is_compared_by_its_payload() {
    let text = payload(5, 235_000_001, 71);
    let copy = |talker, sequence, channel, cut: usize| {
        [
            format!("!{talker}VDM,2,1,{sequence},{channel},{},0", &text[..cut]),
            format!("!{talker}VDM,2,2,{sequence},{channel},{},2", &text[cut..]),
        ]
    };
    let lines = [
        copy("AI", 1, "A", 60),
        copy("BS", 1, "A", 60),
        copy("AI", 1, "B", 56),
        copy("AI", 7, "A", 60),
    ];
    let lines: Vec<_> = lines.iter().flatten().map(String::as_str).collect();
    assert_eq!(bodies_through(STAGE, &lines), lines[..2]);
}

#[test]
fn half_a_message_does_not_stand_in_for_the_whole() {
    let (first, second) = ("$GPGSV,2,1,05", "$GPGSV,2,2,05");
    let mut hub = Simulation::new(&["dedupe within=10s"]);
    hub.send("a", first);
    hub.wait_ms(3000);
    [first, second].iter().for_each(|line| hub.send("b", line));
    assert_eq!(hub.finish(), [first, first, second]);
}
