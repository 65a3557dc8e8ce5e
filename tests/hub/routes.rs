//! Who hears what.

use std::net::UdpSocket;

use crate::support::{Hub, PATIENCE, Terminal, checked, heading};

#[test]
fn three_kinds_of_input_reach_three_kinds_of_output_each_through_its_stages() {
    let (mut gnss, mut radio) = (Terminal::new(), Terminal::new());
    let plotter = UdpSocket::bind("127.0.0.1:0").unwrap();
    plotter.set_read_timeout(Some(PATIENCE)).unwrap();
    let hub = Hub::start(&format!(
        r#"
        stages = ["deny TXT"]
        ports.gnss = {{ serial = {:?}, baud = 115200, direction = "in", incoming = ["deny GSA"] }}
        ports.ais = {{ udp-listen = 0, incoming = ["allow VDM"] }}
        ports.wind = {{ tcp-listen = 0, direction = "in", id = 7, incoming = ["talker to=II"] }}
        ports.radio = {{ serial = {:?}, direction = "out", from = ["gnss"], outgoing = ["talker GN* to=GP"] }}
        ports.plotter = {{ udp = "{}", outgoing = ["deny MWV", "tag source=port"] }}
        ports.tablets = {{ tcp-listen = 0, outgoing = ["stn talker=MX"] }}
        "#,
        gnss.path,
        radio.path,
        plotter.local_addr().unwrap(),
    ));
    let (mut tablets, mut wind) = ([(); 3].map(|()| hub.connect("tablets")), hub.connect("wind"));
    let fix = |talker| checked(&format!("${talker}GLL,5030.1234,N,00115.8765,W,101530,A,A"));
    let gust = |talker| checked(&format!("${talker}MWV,310.0,R,10.0,N,A"));
    let ship = "!AIVDM,1,1,,A,13P7ETg=HCphn?5boq6oF4`RIK7m,0*42";

    gnss.wire.send(&format!("$GNTXT,01,01,02,hello\r\n$GNGSA,A,1\r\n{}", fix("GN")));
    UdpSocket::bind("127.0.0.1:0")
        .unwrap()
        .send_to(format!("{}\r\n{ship}", heading(0)).as_bytes(), hub.address("ais"))
        .unwrap();
    wind.send(&gust("WI"));

    assert_eq!(radio.wire.line(), fix("GP"));
    let mut datagrams = [(); 2].map(|()| {
        let mut buffer = [0; 200];
        let len = plotter.recv(&mut buffer).unwrap();
        String::from_utf8_lossy(&buffer[..len]).into_owned()
    });
    datagrams.sort();
    assert_eq!(
        datagrams,
        [format!("\\s:ais*32\\{ship}\r\n"), format!("\\s:gnss*40\\{}\r\n", fix("GN"))]
    );
    for tablet in &mut tablets {
        let mut pairs = [(); 3].map(|()| (tablet.line(), tablet.line()));
        pairs.sort();
        let stn = |number: u8| checked(&format!("$MXSTN,{number:02}"));
        assert_eq!(pairs, [(stn(1), fix("GN")), (stn(2), ship.to_owned()), (stn(7), gust("II"))]);
    }
}

#[test]
fn clients_of_a_two_way_server_hear_each_other_but_not_themselves() {
    let hub = Hub::start("ports.apps = { tcp-listen = 0, direction = 'both' }");
    let (mut first, mut second) = (hub.connect("apps"), hub.connect("apps"));
    first.send(&heading(1));
    assert_eq!(second.line(), heading(1));
    second.send(&heading(2));
    assert_eq!(first.line(), heading(2));
    first.send(&heading(3));
    assert_eq!(second.line(), heading(3));
}

#[test]
fn a_sentence_returns_to_its_port_only_with_echo() {
    let (mut plain, mut echoing) = (Terminal::new(), Terminal::new());
    let hub = Hub::start(&format!(
        "ports.plain = {{ serial = {:?} }}\nports.echoing = {{ serial = {:?}, echo = true }}",
        plain.path, echoing.path
    ));
    hub.await_logs(&["opened"], 2);
    plain.wire.send(&heading(1));
    assert_eq!(echoing.wire.line(), heading(1));
    echoing.wire.send(&heading(2));
    assert_eq!([echoing.wire.line(), plain.wire.line()], [heading(2), heading(2)]);
}

#[test]
fn a_server_only_sends_unless_told_otherwise() {
    let hub = Hub::start(
        "ports.source = { tcp-listen = 0, direction = 'in' }\nports.apps = { tcp-listen = 0 }",
    );
    let (mut source, mut meddler, mut app) =
        (hub.connect("source"), hub.connect("apps"), hub.connect("apps"));
    meddler.send(&heading(1));
    hub.await_log(&["sends data, which is ignored"]);
    source.send(&heading(2));
    assert_eq!(app.line(), heading(2));
}
