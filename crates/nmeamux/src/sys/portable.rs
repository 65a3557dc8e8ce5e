//! Stands in for `linux` on other systems, which do without these refinements.

use std::io;
use std::time::Duration;

use socket2::{SockRef, Socket};

pub(crate) fn set_delivery_limit(_: &SockRef<'_>, _: Duration) -> io::Result<()> {
    Ok(())
}

pub(crate) fn hear_only_own_groups(_: &Socket) -> io::Result<()> {
    Ok(())
}

pub(crate) fn send_only_through(_: &Socket, _: u32) -> io::Result<()> {
    Ok(())
}
