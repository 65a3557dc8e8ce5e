//! Listeners that ask.

use crate::support::{Hub, checked, heading};

const FIX: &str = "GGA,101530.00,5030.1234,N,00115.8765,W,1,09,0.9,12.1,M,47.4,M,,";

fn hub(answer: bool) -> Hub {
    Hub::start(&format!(
        "ports.device = {{ tcp-listen = 0, direction = 'both' }}\n\
         ports.apps = {{ tcp-listen = 0, direction = 'both', answer = {answer}, outgoing = ['talker GN* to=GP'] }}"
    ))
}

#[test]
fn a_query_is_answered_to_the_asker_alone() {
    let hub = hub(true);
    let (mut device, mut asker, mut other) =
        (hub.connect("device"), hub.connect("apps"), hub.connect("apps"));
    let heard = checked(&format!("$GP{FIX}"));
    device.send(&checked(&format!("$GN{FIX}")));
    assert_eq!([asker.line(), other.line()], [heard.as_str(); 2]);
    asker.send(&format!("$CCGPQ,GGA*2B\r\n{}", heading(1)));
    assert_eq!([asker.line(), other.line(), device.line()], [heard, heading(1), heading(1)]);
}

#[test]
fn pgrmo_switches_types_for_its_sender_alone() {
    let hub = hub(true);
    let (mut device, mut chooser, mut other) =
        (hub.connect("device"), hub.connect("apps"), hub.connect("apps"));
    chooser.send(&format!("$PGRMO,GPGGA,0\r\n{}", heading(1)));
    assert_eq!(device.line(), heading(1));
    let fix = checked(&format!("$GP{FIX}"));
    device.send(&format!("{fix}\r\n{}", heading(2)));
    assert_eq!(chooser.line(), heading(2));
    assert_eq!(other.lines(3), [heading(1), fix, heading(2)]);
}

#[test]
fn without_answer_requests_go_on_to_the_device() {
    let hub = hub(false);
    let (mut device, mut app) = (hub.connect("device"), hub.connect("apps"));
    app.send("$CCGPQ,GGA*2B\r\n$PGRMO,GPGGA,0");
    assert_eq!(device.lines(2), ["$CCGPQ,GGA*2B", "$PGRMO,GPGGA,0"]);
}
