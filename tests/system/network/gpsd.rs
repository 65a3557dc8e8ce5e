//! The real gpsd, as our source and as our client. Each runs in a namespace, for its usual port.

use std::net::TcpStream;
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{Program, STDIN, STDOUT, feed};
use crate::support::{Lines, Namespace, Terminal, checked, eventually};

const SOON: Duration = Duration::from_millis(100);

fn gpsd(machine: &Namespace, sources: &[&str]) -> Program {
    let mut command = Command::new("gpsd");
    // Its own System V memory keeps these made-up times from any NTP server here.
    command.args(["--foreground", "--nowait", "--readonly"]).args(sources).stderr(Stdio::null());
    machine.within(|| {
        nix::sched::unshare(nix::sched::CloneFlags::CLONE_NEWIPC).unwrap();
        Program::start(&mut command)
    })
}

fn fix(talker: &str, second: usize) -> String {
    let time = format!("10{:02}{:02}.00", second / 60 % 60, second % 60);
    checked(&format!("${talker}RMC,{time},A,5030.0000,N,00115.0000,W,6.2,71.0,150625,,,A"))
}

/// Has the receivers talk until the hub passes a line on.
fn first_heard(receivers: &mut [(&str, Terminal)], out: &mut Lines) -> String {
    eventually("a sentence from gpsd", || {
        receivers.iter_mut().for_each(|(talker, device)| device.wire.send(&fix(talker, 0)));
        out.line_within(SOON)
    })
}

#[test]
fn sentences_come_from_gpsd_and_again_after_its_restart() {
    let machine = Namespace::new();
    let mut hub = machine.hub(&format!("[ports.gnss]\ngpsd = true\n{STDOUT}"));
    let mut out = hub.stdout();
    hub.await_log(&["cannot connect to 127.0.0.1:2947"]);
    for talker in ["GP", "GN"] {
        let mut receivers = [(talker, Terminal::new())];
        let _gpsd = gpsd(&machine, &[receivers[0].1.path.to_str().unwrap()]);
        assert_eq!(first_heard(&mut receivers, &mut out), fix(talker, 0));
        let sent = [fix(talker, 1), checked("$GPVTG,71.0,T,,M,6.2,N,11.5,K,A"), fix(talker, 2)];
        sent.iter().for_each(|line| receivers[0].1.wire.send(line));
        let heard = out.through(&sent[2]);
        assert!(heard.ends_with(&sent), "{heard:?}");
    }
}

#[test]
fn device_chooses_one_receiver_and_a_wrong_one_is_reported() {
    let machine = Namespace::new();
    let mut receivers = [("GP", Terminal::new()), ("GN", Terminal::new())];
    let paths = receivers.each_ref().map(|(_, device)| device.path.display().to_string());
    let _gpsd = gpsd(&machine, &[&paths[0], &paths[1]]);
    let start = |device: &str| {
        machine.hub(&format!("[ports.gnss]\ngpsd = 'localhost'\ndevice = '{device}'\n{STDOUT}"))
    };
    let mut hub = start(&paths[1]);
    let mut out = hub.stdout();
    for _ in 0..20 {
        assert_eq!(first_heard(&mut receivers, &mut out), fix("GN", 0));
    }
    start("/dev/nothing").await_log(&["gpsd says", "No such device"]);
}

#[test]
fn gpsd_gets_a_fix_from_each_kind_of_output() {
    for (keys, source) in [
        ("tcp-listen = 10110", "tcp://127.0.0.1:10110"),
        ("udp = '127.0.0.1:10110'", "udp://127.0.0.1:10110"),
        ("pty = 'gnss'\ndirection = 'out'", ""),
    ] {
        let machine = Namespace::new();
        let mut hub = machine.hub(&format!("{STDIN}[ports.gpsd]\n{keys}"));
        hub.await_log(&["INFO", "port=gpsd"]);
        let link = hub.path("gnss").display().to_string();
        let _gpsd = gpsd(&machine, &[if source.is_empty() { &link } else { source }]);
        let connect = || eventually("gpsd", || TcpStream::connect("127.0.0.1:2947").ok());
        let mut client = Lines::new(machine.within(connect));
        client.send(r#"?WATCH={"enable":true,"json":true};"#);
        let mut seconds = 0..;
        let report = eventually(&format!("a fix by {keys}"), || {
            feed(&mut hub, [fix("GP", seconds.next()?)]);
            std::iter::from_fn(|| client.line_within(SOON))
                .map(|line| serde_json::from_str::<serde_json::Value>(&line).unwrap())
                .find(|report| report["class"] == "TPV" && report["lat"].is_number())
        });
        assert_eq!((report["lat"].as_f64(), report["lon"].as_f64()), (Some(50.5), Some(-1.25)));
    }
}
