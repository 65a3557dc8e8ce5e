//! The transports, one to a file.

mod exec;
mod gofree;
mod gpsd;
mod iec450;
mod mqtt;
mod pty;
mod record;
mod replay;
mod serial;
mod stdio;
mod tagged;
mod tcp_client;
mod tcp_server;
mod udp_listen;
mod udp_send;

use crate::transport::Kind;

pub(crate) const KINDS: &[Kind] = &[
    serial::KIND,
    pty::KIND,
    tcp_client::KIND,
    tcp_server::KIND,
    udp_send::KIND,
    udp_listen::KIND,
    stdio::KIND,
    replay::KIND,
    record::KIND,
    exec::KIND,
    gpsd::KIND,
    gofree::KIND,
    iec450::KIND,
    mqtt::KIND,
];
