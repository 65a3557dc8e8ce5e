//! A viewer.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};

use serde_json::Value;

use crate::support::{Hub, PATIENCE, eventually};

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) code: u16,
    pub(crate) head: String,
    pub(crate) body: String,
}

pub(crate) fn send(address: SocketAddr, request: &str) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream.write_all(request.as_bytes()).unwrap();
    stream
}

pub(crate) fn reply(mut stream: TcpStream) -> Reply {
    let mut text = String::new();
    stream.read_to_string(&mut text).unwrap();
    let (head, body) = text.split_once("\r\n\r\n").unwrap();
    Reply { code: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
}

pub(crate) fn ask(hub: &Hub, request: &str) -> Reply {
    reply(send(hub.address("monitor"), request))
}

pub(crate) fn request(target: &str) -> String {
    format!("GET {target} HTTP/1.1\r\nHost: 127.0.0.1\r\n\r\n")
}

pub(crate) fn get(hub: &Hub, target: &str) -> Reply {
    ask(hub, &request(target))
}

#[track_caller]
pub(crate) fn json(hub: &Hub, target: &str) -> Value {
    let reply = get(hub, target);
    assert_eq!(reply.code, 200, "{}", reply.body);
    serde_json::from_str(&reply.body).unwrap()
}

pub(crate) fn status(hub: &Hub) -> Value {
    json(hub, "/api/status")
}

/// Waits for a snapshot of which `holds` is true.
#[track_caller]
pub(crate) fn status_when(hub: &Hub, what: &str, holds: impl Fn(&Value) -> bool) -> Value {
    eventually(what, || Some(status(hub)).filter(&holds))
}

pub(crate) struct Tap(BufReader<TcpStream>);

impl Tap {
    /// It sees all that is routed after this returns.
    #[track_caller]
    pub(crate) fn open(hub: &Hub, query: &str) -> Self {
        let stream = send(hub.address("monitor"), &request(&format!("/api/tap?{query}")));
        let (mut reader, mut line) = (BufReader::new(stream), String::new());
        reader.read_line(&mut line).unwrap();
        assert_eq!(line, "HTTP/1.1 200 OK\r\n");
        Self(reader)
    }
}

impl Iterator for Tap {
    type Item = Value;

    fn next(&mut self) -> Option<Value> {
        // Heartbeats would keep a test that waits in vain alive for ever.
        let start = std::time::Instant::now();
        (&mut self.0).lines().find_map(|line| {
            assert!(start.elapsed() < PATIENCE, "gave up waiting for an event");
            Some(serde_json::from_str(line.unwrap().strip_prefix("data: ")?).unwrap())
        })
    }
}
