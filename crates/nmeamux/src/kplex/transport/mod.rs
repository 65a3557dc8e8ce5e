//! The options of each type of interface.

mod local;
mod network;

use super::file::{Kind, Section, Setting};
use super::names::Name;
use super::port::Port;

/// The ports, with the keys of their transports only. There are none after an error.
pub(super) fn ports(section: &mut Section, name: &Name) -> Vec<Port> {
    let direction = name.direction;
    let port = match section.kind {
        Kind::Global => None,
        Kind::Serial => local::serial(section, direction),
        Kind::Pty => local::pty(section, name),
        Kind::File => local::file(section, direction),
        Kind::Tcp => network::tcp(section, direction),
        Kind::Udp => return network::udp(section, direction).unwrap_or_default(),
        Kind::GoFree => network::gofree(section, direction),
    };
    port.into_iter().collect()
}

fn required(section: &mut Section, key: &str) -> Option<Setting> {
    let setting = section.take_named(key);
    if setting.is_none() {
        section.error(section.line, format!("this [{}] needs `{key}=`", section.kind.name()));
    }
    setting
}
