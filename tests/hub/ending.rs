//! How `run` ends.

use std::io::Write;
use std::net::TcpListener;

use nix::sys::signal::Signal;

use crate::support::{Hub, Lines, heading, run};

fn headings(count: usize) -> Vec<String> {
    (0..count).map(heading).collect()
}

#[test]
fn it_ends_with_everything_delivered_when_its_inputs_have() {
    let (server, sent) = (TcpListener::bind("127.0.0.1:0").unwrap(), headings(200_000));
    let target = format!("tcp:{}", server.local_addr().unwrap());
    let listener = std::thread::spawn(move || Lines::new(server.accept().unwrap().0).rest());
    let outcome =
        run(&["run", "--in", "stdio", "--out", "stdio", "--out", &target], sent.join("\n") + "\n");
    assert!(outcome.lines() == sent, "stdout has {} lines", outcome.lines().len());
    assert!(listener.join().unwrap() == sent);
}

#[test]
fn a_signal_sends_what_waits_and_ends_it() {
    let first_half =
        "!AIVDM,2,1,3,A,53P7ETapqA1QLi7H`t;>KlAvm=Es7RwcRD5<=3h@9tCAhpJsi<mQ?S3HtFcO,0*5C";
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        let mut hub = Hub::start(
            "ports.source = { tcp-listen = 0, direction = 'in' }\nports.sink = { tcp-listen = 0 }",
        );
        let (mut source, mut sink) = (hub.connect("source"), hub.connect("sink"));
        source.send(&format!("{first_half}\r\n{}", heading(1)));
        assert_eq!(sink.line(), heading(1));
        hub.signal(signal);
        assert_eq!((sink.rest(), hub.wait()), (vec![first_half.to_owned()], Some(0)));
    }
}

#[test]
fn a_signal_ends_it_even_if_nobody_reads_its_output() {
    let mut hub = Hub::start(
        "ports.source = { tcp-listen = 0, direction = 'in' }\nports.sink = { stdio = true, direction = 'out' }",
    );
    let mut source = hub.connect("source");
    source.send(&headings(40_000).join("\r\n"));
    drop(source);
    hub.await_log(&["has gone"]);
    assert_eq!(hub.stop(), Some(0));
    hub.await_log(&["stopping with", "unsent"]);
}

#[test]
fn a_closed_stdout_is_success() {
    let mut hub = Hub::start(
        "ports.source = { tcp-listen = 0, direction = 'in' }\nports.sink = { stdio = true, direction = 'out' }",
    );
    drop(hub.stdout());
    let mut source = hub.connect("source");
    // Another test's child can hold the pipe for a moment, between its fork and its exec.
    crate::support::eventually("the hub to end", || {
        let _ = source.file.write_all((heading(1) + "\r\n").as_bytes());
        hub.child.try_wait().unwrap()
    });
    assert_eq!(hub.wait(), Some(0));
}

#[test]
fn what_could_not_be_delivered_is_told() {
    let outcome = run(&["run", "--in", "stdio", "--out", "serial:/dev/ttyNONE0"], heading(1));
    outcome
        .assert_fails(1, &["1 sentence not delivered: nothing was connected", "before any output"]);
    let arguments = ["run", "--in", "stdio", "--out", "serial:/dev/ttyNONE0", "--out", "stdio"];
    run(&arguments, heading(1)).assert_fails(0, &["1 sentence not delivered"]);
}

#[test]
fn a_filter_program_is_waited_for_and_gets_the_last_unfinished_group() {
    let folder = tempfile::tempdir().unwrap();
    let mut sent = headings(150_000);
    sent.push("$GPGSV,3,1,12".to_owned());
    std::fs::write(folder.path().join("log"), sent.join("\n") + "\n").unwrap();
    let config = "ports.log = { replay = 'log', speed = 'max' }\n\
                  ports.slow = { exec = ['sh', '-c', 'sleep 3; exec cat'] }\n\
                  ports.sink = { stdio = true, direction = 'out', from = ['slow'] }";
    let mut hub = Hub::start_in(folder, config);
    assert!(hub.stdout().rest() == sent);
    assert_eq!(hub.wait(), Some(0));
}
