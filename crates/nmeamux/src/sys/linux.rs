//! What only Linux can do. `portable` has the same functions for other systems.

use std::io;
use std::time::Duration;

use socket2::{SockRef, Socket};

/// Ends a connection whose peer takes nothing for this long, and with it the old data it holds.
pub(crate) fn set_delivery_limit(socket: &SockRef<'_>, limit: Duration) -> io::Result<()> {
    socket.set_tcp_user_timeout(Some(limit))
}

/// Has a socket hear only the groups that it joined itself, not those of every socket on its port.
pub(crate) fn hear_only_own_groups(socket: &Socket) -> io::Result<()> {
    socket.set_multicast_all_v4(false)
}

/// Sends through one interface only, which a broadcast to 255.255.255.255 needs.
pub(crate) fn send_only_through(socket: &Socket, interface_index: u32) -> io::Result<()> {
    socket.bind_device_by_index_v4(std::num::NonZeroU32::new(interface_index))
}
