//! IEC 61162-450, seen from another machine on the ship's network.

use std::net::{Ipv4Addr, UdpSocket};
use std::time::Duration;

use super::{STDIN, STDOUT, block, feed};
use crate::support::{Hub, Namespace, PATIENCE, checked, eventually, heading};

const WORKING: &[&str] = &["using IEC 61162-450"];

fn start(machine: &Namespace, config: &str) -> Hub {
    let hub = machine.hub(&format!("{config}\ninterface = 'eth0'"));
    hub.await_log(WORKING);
    hub
}

/// Joins the group with this number, and gives a way to its next datagram.
fn join(bridge: &Namespace, number: u8) -> impl Fn() -> String + use<> {
    let group = Ipv4Addr::new(239, 192, 0, number);
    let socket = bridge.within(|| UdpSocket::bind((group, 60_000 + u16::from(number))).unwrap());
    socket.join_multicast_v4(&group, &Namespace::SECOND).unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    move || {
        let mut buffer = [0; 2000];
        let len = socket.recv(&mut buffer).unwrap();
        String::from_utf8(buffer[..len].to_vec()).unwrap()
    }
}

fn datagram(lines: &[(&str, &str)]) -> String {
    let lines = lines.iter().map(|(tag, sentence)| format!("{}{sentence}\r\n", block(tag)));
    format!("UdPbC\0{}", lines.collect::<String>())
}

fn fragments() -> [String; 2] {
    [checked("!AIVDM,2,1,3,A,5>N0Qd000000,0"), checked("!AIVDM,2,2,3,A,00000000000,2")]
}

#[test]
fn each_talker_goes_to_its_group_with_source_count_and_grouping() {
    let (boat, bridge) = Namespace::pair();
    let [misc, targets, attitude, proprietary] = [1, 2, 3, 8].map(|number| join(&bridge, number));
    let mut hub = start(&boat, &format!("{STDIN}id = 7\n[ports.lan]\niec450 = true"));
    let (wind, garmin) = (checked("$IIMWV,310.0,R,10.0,N,A"), checked("$PGRME,1.0,M,2.0,M,3.0,M"));
    let [first, second] = fragments();
    let relayed = block("s:HE0042,n:500,d:EC0001") + &heading(3);
    feed(&mut hub, [&heading(1), &wind, &first, &second, &garmin, &heading(2), &relayed]);
    assert_eq!(attitude(), datagram(&[("s:HE0007,n:1", &heading(1))]));
    assert_eq!(attitude(), datagram(&[("s:HE0007,n:2", &heading(2))]));
    assert_eq!(attitude(), datagram(&[("s:HE0042,n:1,d:EC0001", &heading(3))]));
    assert_eq!(misc(), datagram(&[("s:II0007,n:1", &wind)]));
    assert_eq!(proprietary(), datagram(&[("s:SI0007,n:1", &garmin)]));
    let group = [("g:1-2-1,s:AI0007,n:1", &*first), ("g:2-2-1,s:AI0007,n:2", &second)];
    assert_eq!(targets(), datagram(&group));
}

#[test]
fn a_named_group_and_source_take_everything() {
    let (boat, bridge) = Namespace::pair();
    let user = join(&bridge, 9);
    let mut hub = start(&boat, &format!("{STDIN}[ports.lan]\niec450 = 'usr1'\nsource = 'SI0100'"));
    feed(&mut hub, [heading(1)]);
    assert_eq!(user(), datagram(&[("s:SI0100,n:1", &heading(1))]));
}

#[test]
fn only_sentence_datagrams_of_the_joined_groups_come_in() {
    let (boat, bridge) = Namespace::pair();
    bridge.route_multicast(Namespace::CABLE);
    let config = format!("{STDOUT}outgoing = ['tag']\n[ports.lan]\niec450 = ['SATD', 'TGTD']");
    let mut hub = start(&boat, &config);
    let socket = bridge.within(|| UdpSocket::bind((Namespace::SECOND, 0)).unwrap());
    let send = |number: u16, text: &str| {
        socket.send_to(text.as_bytes(), format!("239.192.0.{number}:{}", 60_000 + number)).unwrap()
    };
    let [first, second] = fragments();
    let group = [("g:1-2-9,s:AI0001", &*first), ("g:2-2-9,s:AI0001", &second)];
    send(4, &datagram(&[("s:GP0001", &heading(1))]));
    send(2, &format!("RrUdP\0{}\r\n", heading(2)));
    send(2, &format!("{}\r\n", heading(3)));
    group.iter().for_each(|line| _ = send(2, &datagram(&[*line])));
    let mut out = hub.stdout();
    assert_eq!(out.lines(2), group.map(|(tag, sentence)| block(tag) + sentence));
    send(3, &datagram(&[("s:HE0001,n:4", &heading(4))]));
    assert_eq!(out.line(), block("s:HE0001,n:4") + &heading(4));
    hub.await_log(&["without the header `UdPbC`", "192.0.2.2"]);
}

#[test]
fn two_hubs_hear_each_other_but_not_themselves_and_outlast_a_replugged_adapter() {
    let (boat, bridge) = Namespace::pair();
    let config = format!("{STDIN}{STDOUT}from = ['lan']\n[ports.lan]\niec450 = true");
    let (mut near, mut far) = (start(&boat, &config), start(&bridge, &config));
    let (mut near_out, mut far_out) = (near.stdout(), far.stdout());
    feed(&mut near, [heading(1)]);
    assert_eq!(far_out.line(), heading(1));
    feed(&mut far, [heading(2)]);
    assert_eq!(near_out.line(), heading(2));

    boat.ip("link delete eth0");
    feed(&mut near, [heading(3)]);
    near.await_log(&["cannot use the IEC 61162-450 network"]);
    boat.join(&bridge, Namespace::CABLE, [Namespace::FIRST, Namespace::SECOND]);
    let heard = eventually("the link to carry again", || {
        feed(&mut near, [heading(4)]);
        far_out.line_within(Duration::from_millis(100)).filter(|_| near.logged(WORKING).len() > 1)
    });
    assert_eq!(heard, heading(4));
    let heard = eventually("the way back", || {
        feed(&mut far, [heading(5)]);
        near_out.line_within(Duration::from_millis(100))
    });
    assert_eq!(heard, heading(5));
}

#[test]
fn a_machine_without_a_route_is_told_to_name_the_interface() {
    let machine = Namespace::new();
    let hub = machine.hub(&format!("{STDOUT}[ports.lan]\niec450 = true"));
    hub.await_log(&["cannot use the IEC 61162-450 network", "interface = \"eth0\""]);
}
