//! The boat's network, and MQTT.

#[allow(dead_code, unreachable_pub)]
#[path = "../support/namespace.rs"]
mod namespace;

use std::net::TcpStream;

use crate::support::{Hub, Lines, heading};
use namespace::Namespace;

#[test]
fn a_hub_is_reached_over_a_cable() {
    let (boat, tablet) = Namespace::pair();
    let hub =
        boat.hub("[ports.apps]\ntcp-listen = '0.0.0.0:10110'\ndirection = 'both'\necho = true");
    hub.address("apps");
    let mut app =
        Lines::new(tablet.within(|| TcpStream::connect((Namespace::FIRST, 10110)).unwrap()));
    app.send(&heading(1));
    assert_eq!(app.line(), heading(1));
}
