//! Finding a talker's speed: `scan`, and `baud = "auto"`.

use std::os::fd::AsRawFd;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::support::{Hub, Outcome, Terminal, checked, run};

/// The speed that the hub has set. `termios2` is the only place where any speed can be read back.
#[expect(unsafe_code, reason = "a system call")]
fn speed(device: &Terminal) -> u32 {
    let mut settings = std::mem::MaybeUninit::<libc::termios2>::uninit();
    // SAFETY: TCGETS2 fills the whole structure when it succeeds, which is asserted before it is read.
    unsafe {
        assert_eq!(libc::ioctl(device.device.as_raw_fd(), libc::TCGETS2, settings.as_mut_ptr()), 0);
        settings.assume_init().c_ispeed
    }
}

fn fix() -> String {
    checked("$GPGLL,5030.1234,N,00115.8765,W,101530,A,A")
}

/// Plays a talker at `baud` while `test` runs: at any other speed the wire gives noise.
fn with_talker<T>(device: &mut Terminal, baud: u32, test: impl FnOnce() -> T) -> T {
    let is_over = &AtomicBool::new(false);
    nix::fcntl::fcntl(
        &device.wire.file,
        nix::fcntl::FcntlArg::F_SETFL(nix::fcntl::OFlag::O_NONBLOCK),
    )
    .unwrap();
    let outcome = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Ordering::Relaxed) {
                let bytes = if speed(device) == baud {
                    (fix() + "\r\n").into_bytes()
                } else {
                    vec![0xF8; 300]
                };
                let _ = std::io::Write::write(&mut device.wire.file, &bytes);
                std::thread::sleep(Duration::from_millis(10));
            }
        });
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(test));
        is_over.store(true, Ordering::Relaxed);
        outcome
    });
    assert!(device.wire.line_within(Duration::ZERO).is_none(), "a talker is only listened to");
    outcome.unwrap()
}

fn scan(baud: u32) -> Outcome {
    let mut device = Terminal::new();
    let path = device.path.to_str().unwrap().to_owned();
    with_talker(&mut device, baud, || run(&["scan", &path], ""))
}

#[test]
fn scan_prints_a_configuration_that_passes_check() {
    let outcome = scan(115_200);
    assert!(
        ["# Sends GPGLL", "[ports.gnss]", "baud = 115200"]
            .iter()
            .all(|line| outcome.lines().contains(line)),
        "{outcome:?}"
    );
    assert_eq!(nmeamux::config::check(outcome.stdout.as_bytes()), Ok(String::new()));
}

#[test]
fn noise_at_every_speed_gets_a_hint() {
    scan(1).assert_fails(1, &["baud may be wrong", "wires swapped"]);
}

#[test]
fn auto_finds_the_speed_while_running() {
    let mut device = Terminal::new();
    let hub = Hub::start(&format!(
        "ports.sink = {{ tcp-listen = 0 }}\nports.line = {{ serial = {:?}, baud = 'auto', direction = 'in' }}",
        device.path
    ));
    let mut sink = hub.connect("sink");
    assert_eq!(with_talker(&mut device, 9600, || sink.line()), fix());
    hub.await_log(&["found NMEA at 9600 baud"]);
}

#[test]
fn a_wrong_fixed_speed_gets_the_hint_too() {
    let mut device = Terminal::new();
    let hub = Hub::start(&format!(
        "ports.sink = {{ tcp-listen = 0 }}\nports.line = {{ serial = {:?}, direction = 'in' }}",
        device.path
    ));
    with_talker(&mut device, 9600, || hub.await_log(&["only noise", "nmeamux scan"]));
}

#[test]
fn wrong_checksums_are_not_blamed_on_the_speed() {
    let mut device = Terminal::new();
    let hub = Hub::start(&format!(
        "ports.sink = {{ tcp-listen = 0 }}\nports.line = {{ serial = {:?} }}",
        device.path
    ));
    hub.await_log(&["opened"]);
    crate::support::eventually("the hint", || {
        device.wire.send("$SDDPT,8.4,0.5*00");
        hub.logged(&["every checksum is wrong"]).pop()
    });
}
