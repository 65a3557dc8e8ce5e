//! A stand-in for a Navico plotter, at the far end of a cable.

use std::net::{Ipv4Addr, TcpListener, UdpSocket};

use super::STDOUT;
use crate::support::{Lines, Namespace, eventually, heading};

struct Plotter {
    name: &'static str,
    listener: TcpListener,
    announcer: UdpSocket,
}

impl Plotter {
    fn new(machine: &Namespace, name: &'static str, address: Ipv4Addr) -> Self {
        machine.route_multicast(Namespace::CABLE);
        let (listener, announcer) = machine.within(|| {
            (TcpListener::bind((address, 0)).unwrap(), UdpSocket::bind((address, 0)).unwrap())
        });
        listener.set_nonblocking(true).unwrap();
        Self { name, listener, announcer }
    }

    fn announce_at(&self, ip: &str, port: u16) {
        let json = serde_json::json!({
            "Name": self.name, "IP": ip, "SerialNumber": "42",
            "Services": [{ "Service": "http", "Port": 80 }, { "Service": "nmea-0183", "Port": port }],
        });
        self.announcer.send_to(json.to_string().as_bytes(), "239.2.1.1:2052").unwrap();
    }

    fn announce(&self) {
        let address = self.listener.local_addr().unwrap();
        self.announce_at(&address.ip().to_string(), address.port());
    }

    fn await_hub(&self) -> Lines {
        Lines::new(eventually("the hub to connect", || {
            self.announce();
            Some(self.listener.accept().ok()?.0)
        }))
    }
}

#[test]
fn a_plotter_is_found_on_a_late_cable_and_followed_when_it_moves() {
    let (boat, helm) = (Namespace::new(), Namespace::new());
    let mut hub = boat.hub(&format!("[ports.plotter]\ngofree = true\n{STDOUT}"));
    let mut out = hub.stdout();
    hub.await_log(&["no plotter has announced"]);
    boat.join(&helm, Namespace::CABLE, [Namespace::FIRST, Namespace::SECOND]);
    let mut old = Plotter::new(&helm, "Helm", Namespace::SECOND).await_hub();
    old.send_bytes(format!("{}\r\n$HEHDT,1", heading(1)).as_bytes());
    assert_eq!(out.line(), heading(1));

    helm.ip("address add 192.0.2.9/24 dev eth0");
    Plotter::new(&helm, "Helm", Ipv4Addr::new(192, 0, 2, 9)).await_hub().send(&heading(2));
    assert_eq!(out.line(), heading(2));
    assert!(old.rest().is_empty());
}

#[test]
fn only_the_named_plotter_is_taken() {
    let (boat, others) = Namespace::pair();
    let config = format!("[ports.plotter]\ngofree = 'helm'\ninterface = 'eth0'\n{STDOUT}");
    let mut hub = boat.hub(&config);
    let cabin = Plotter::new(&others, "Cabin", Namespace::SECOND);
    eventually("the hub to name what it hears", || {
        cabin.announce();
        hub.logged(&["no plotter is named `helm`", "Cabin"]).pop()
    });
    Plotter::new(&others, "Helm", Namespace::SECOND).await_hub().send(&heading(1));
    assert_eq!(hub.stdout().line(), heading(1));
    assert!(cabin.listener.accept().is_err());
}

#[test]
fn an_announcement_cannot_point_the_hub_at_its_own_loopback() {
    let (boat, helm) = Namespace::pair();
    let private = boat.within(|| TcpListener::bind("127.0.0.1:0").unwrap());
    private.set_nonblocking(true).unwrap();
    let hub = boat.hub(&format!("[ports.plotter]\ngofree = true\n{STDOUT}"));
    let plotter = Plotter::new(&helm, "Helm", Namespace::SECOND);
    eventually("the hub to refuse", || {
        plotter.announcer.send_to(b"{\"Services\": 7", "239.2.1.1:2052").unwrap();
        plotter.announce_at("127.0.0.1", private.local_addr().unwrap().port());
        hub.logged(&["ignoring the plotter `Helm` at 127.0.0.1"]).pop()
    });
    plotter.await_hub();
    assert!(private.accept().is_err());
}
