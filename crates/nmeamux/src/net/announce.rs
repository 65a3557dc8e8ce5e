//! `announce = true`: tells apps about a TCP server by mDNS.

use std::net::SocketAddr;

use crate::config::Keys;
use crate::transport::Io;

/// Whether the port is to be announced. `address` is `None` where it is a name.
pub(crate) fn read(keys: &mut Keys<'_>, _address: Option<SocketAddr>) -> bool {
    keys.switch("announce").unwrap_or(false)
}

/// The announcement lasts until this is dropped.
pub(crate) struct Announcement {}

impl Announcement {
    /// A failure is the port's trouble, and leaves it working.
    pub(crate) fn start(_bound: SocketAddr, _io: &mut Io<'_>) -> Option<Self> {
        None
    }
}
