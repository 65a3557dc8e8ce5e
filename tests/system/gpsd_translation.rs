//! The real gpsd reports the same positions before and after the stages that rewrite a fix.

use std::collections::BTreeMap;
use std::io::Write;
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command};

use serde_json::Value;

use crate::support::{Lines, checked, eventually, run};

const FIXES: u32 = 12;
/// gpsd learns a receiver's cycle from the first fixes, and ends one only when the next begins.
const COMPARED: std::ops::Range<u32> = 2..FIXES - 2;
/// Half of the fourth decimal of a minute, and a little for gpsd's own nine decimals of a degree.
const ROUNDING: f64 = 0.000_05 / 60.0 + 2e-9;

/// Minutes north of 50° and west of 1°. They pass through 60 on the way, to test the carry.
fn minutes(second: u32) -> f64 {
    59.999_962_345 + (f64::from(second) - 5.0) * 0.001_234_567
}

/// A version 4.10 receiver with nine decimals, whose GGA and GNS are far beyond 80 characters.
fn receiver(types: &[&str]) -> String {
    let mut stream = String::new();
    for second in 0..FIXES {
        let (carry, minutes) = ((minutes(second) / 60.0) as u32, minutes(second) % 60.0);
        let place = format!("{}{minutes:012.9},N,00{}{minutes:012.9},W", 50 + carry, 1 + carry);
        let time = format!("1015{second:02}.00");
        let sentences = [
            format!("$GNZDA,{time},15,06,2025,00,00"),
            format!("$GNRMC,{time},A,{place},6.200,71.00,150625,,,R,V"),
            format!("$GNGGA,{time},{place},4,12,0.60,128.161,M,47.442,M,1.2,0133"),
            format!("$GNGNS,{time},{place},RRNN,12,0.60,128.161,47.442,1.2,0133,S"),
            "$GNGSA,A,3,02,07,14,15,,,,,,,,,1.5,0.6,1.2,1".to_owned(),
            "$GNGSA,A,3,70,71,,,,,,,,,,,1.5,0.6,1.2,2".to_owned(),
        ];
        let wanted = sentences.iter().filter(|sentence| types.contains(&&sentence[3..6]));
        stream.extend(wanted.map(|sentence| checked(sentence) + "\r\n"));
    }
    stream
}

struct Gpsd(Child);

impl Drop for Gpsd {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// The latitude and longitude that gpsd reports for each compared second of `stream`.
fn positions(stream: &str) -> BTreeMap<u32, [f64; 2]> {
    let listen = || TcpListener::bind("127.0.0.1:0").unwrap();
    let (device, port) = (listen(), listen().local_addr().unwrap().port());
    // gpsd offers its time to an NTP daemon through shared memory, which a test's must not reach.
    // The options are the short ones, since version 3.22 misreads `--port`.
    let gpsd = Command::new("unshare")
        .args(["--user", "--ipc", "gpsd", "-N", "-b", "-S", &port.to_string()])
        .arg(format!("tcp://{}", device.local_addr().unwrap()))
        .spawn();
    let mut gpsd = Gpsd(gpsd.expect("unshare should be installed"));
    let client = eventually("gpsd to listen", || {
        assert_eq!(gpsd.0.try_wait().unwrap(), None, "gpsd should be installed, and start");
        TcpStream::connect(("127.0.0.1", port)).ok()
    });
    let mut client = Lines::new(client);
    client.send(r#"?WATCH={"enable":true,"json":true}"#);
    device.set_nonblocking(true).unwrap();
    let (mut feed, _) = eventually("gpsd to open its device", || device.accept().ok());
    feed.write_all(stream.as_bytes()).unwrap();

    let mut positions = BTreeMap::new();
    loop {
        let report: Value = serde_json::from_str(&client.line()).unwrap();
        let time = report["time"].as_str().filter(|_| report["class"] == "TPV");
        let Some(second) = time.and_then(|time| time.strip_prefix("2025-06-15T10:15:")) else {
            continue;
        };
        let second = second[..2].parse().unwrap();
        if second >= COMPARED.end {
            return positions;
        }
        if let [Some(north), Some(east)] = ["lat", "lon"].map(|key| report[key].as_f64())
            && COMPARED.contains(&second)
        {
            positions.insert(second, [north, east]);
        }
    }
}

#[track_caller]
fn assert_same_positions(types: &[&str], stages: &[&str], tolerance: f64) {
    let before = receiver(types);
    let flags = stages.iter().flat_map(|stage| ["--stage", stage]);
    let piped = run(&["pipe"].into_iter().chain(flags).collect::<Vec<_>>(), &before);
    assert!(!piped.lines().is_empty() && piped.stdout != before, "{stages:?} changed nothing");

    let (before, after) = (positions(&before), positions(&piped.stdout));
    assert!(before.keys().copied().eq(COMPARED) && after.keys().copied().eq(COMPARED), "{after:?}");
    for ((&second, before), after) in before.iter().zip(after.values()) {
        let sent = [50.0 + minutes(second) / 60.0, -1.0 - minutes(second) / 60.0];
        for axis in 0..2 {
            assert!((before[axis] - sent[axis]).abs() < 2e-9, "{before:?}, not {sent:?}");
            assert!((after[axis] - before[axis]).abs() <= tolerance, "{after:?}, not {before:?}");
        }
    }
}

#[test]
fn after_legacy() {
    assert_same_positions(&["RMC", "GGA", "GSA"], &["legacy"], ROUNDING);
    assert_same_positions(&["RMC", "GGA", "GSA"], &["legacy version=2.1"], ROUNDING);
}

#[test]
fn after_legacy_has_made_gga_of_gns() {
    assert_same_positions(&["ZDA", "GNS"], &["legacy"], ROUNDING);
}

#[test]
fn after_talker() {
    assert_same_positions(&["RMC", "GGA"], &["talker GN* to=GP"], 0.0);
}

#[test]
fn after_truncate() {
    assert_same_positions(&["RMC", "GGA", "GSA"], &["truncate"], ROUNDING);
}

#[test]
fn after_all_three() {
    let stages = ["legacy", "talker GP* to=GN", "truncate max=72"];
    assert_same_positions(&["RMC", "GGA", "GSA"], &stages, ROUNDING);
}
