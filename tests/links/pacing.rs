//! A paced output, with a real device or socket at its end.

use std::time::Instant;

use crate::support::{Hub, Terminal, checked, heading};

const SOURCE: &str = "[ports.boat]\ntcp-listen = 0\ndirection = 'in'\n";

#[test]
fn an_overloaded_serial_port_sends_the_call_and_the_newest_heading_and_warns_once() {
    let mut pilot = Terminal::new();
    let port = format!("[ports.pilot]\nserial = {:?}\nbaud = 4800", pilot.path);
    let mut hub = Hub::start(&format!("{SOURCE}{port}"));
    let mut boat = hub.connect("boat");
    for round in 1..=3 {
        let call = checked(&format!("$CDDSC,12,26500000{round}0,12,05,00,0574201148,0915,,,S,"));
        let mut said: Vec<_> = (round * 1000..round * 1000 + 500).map(heading).collect();
        said.insert(250, call.clone());
        boat.send(&said.join("\r\n"));
        let mut heard = pilot.wire.through(&said[500]);
        if !heard.contains(&call) {
            heard.push(pilot.wire.line());
        }
        assert!(heard.contains(&call) && heard.len() < 250, "{heard:?}");
    }
    hub.await_log(&["overloaded", "the wire carries 480", "port=pilot"]);
    assert_eq!(hub.stop(), Some(0));
    assert_eq!(hub.logged(&["WARN", "overloaded"]).len(), 1);
}

#[test]
fn a_logger_gets_everything_in_order_and_no_faster_than_its_wire() {
    let port = "[ports.logger]\ntcp-listen = 0\nbytes-per-second = 4000\nschedule = 'fifo'";
    let hub = Hub::start(&format!("{SOURCE}{port}"));
    let (mut boat, mut logger) = (hub.connect("boat"), hub.connect("logger"));
    let said: Vec<_> = (0..600).map(heading).collect();
    let start = Instant::now();
    boat.send(&said.join("\r\n"));
    assert_eq!(logger.lines(said.len()), said);
    let bytes: usize = said.iter().map(|line| line.len() + 2).sum();
    assert!(start.elapsed().as_secs_f64() > (bytes - 100) as f64 / 4000.0);
}
