//! Turns a [`Plugin`] into a descriptor, and keeps its panics on this side of the boundary.

#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::ffi::{CStr, c_void};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;
use std::time::Duration;

use crate::{Host, Message, Plugin, Setup, abi};

/// Exports a type that implements [`Plugin`], with the name, version and description that
/// Cargo.toml gives. Call it once, in a crate with `crate-type = ["cdylib"]`.
#[macro_export]
macro_rules! export_plugin {
    ($plugin:ty) => {
        #[cfg(not(panic = "unwind"))]
        ::core::compile_error!("with panic = \"abort\", a plugin's panic would end nmeamux");

        const _: () = {
            #[unsafe(export_name = "nmeamux_plugin")]
            static DESCRIPTOR: $crate::abi::Descriptor = $crate::export::describe::<$plugin>(
                ::core::concat!(::core::env!("CARGO_PKG_NAME"), "\0"),
                ::core::concat!(::core::env!("CARGO_PKG_VERSION"), "\0"),
                ::core::concat!(::core::env!("CARGO_PKG_DESCRIPTION"), "\0"),
            );
        };
    };
}

/// Each text must end in NUL.
pub const fn describe<P: Plugin>(
    name: &'static str,
    version: &'static str,
    description: &'static str,
) -> abi::Descriptor {
    abi::Descriptor {
        abi_version: abi::VERSION,
        size: size_of::<abi::Descriptor>() as u32,
        name: terminated(name).as_ptr(),
        version: terminated(version).as_ptr(),
        description: terminated(description).as_ptr(),
        options: P::OPTIONS.as_ptr().cast(),
        option_count: P::OPTIONS.len(),
        flags: if P::USES_TIME { abi::USES_TIME } else { 0 },
        create: Some(create_in_host::<P>),
        destroy: Some(destroy::<P>),
        on_message: Some(on_message::<P>),
        on_tick: Some(on_tick::<P>),
    }
}

const fn terminated(text: &'static str) -> &'static CStr {
    match CStr::from_bytes_until_nul(text.as_bytes()) {
        Ok(text) => text,
        Err(_) => c"",
    }
}

/// For a plugin that is compiled into a test, which keeps its own panic hook.
pub(crate) fn describe_in_test<P: Plugin>() -> abi::Descriptor {
    abi::Descriptor { create: Some(create::<P>), ..describe::<P>("test\0", "\0", "\0") }
}

unsafe extern "C" fn create_in_host<P: Plugin>(
    state: *mut *mut c_void,
    host: *const abi::Host,
) -> i32 {
    static HOOK: Once = Once::new();
    HOOK.call_once(report_panics_through_the_host);
    IS_HOSTS_THREAD.set(true);
    // SAFETY: the arguments are the host's own.
    unsafe { create::<P>(state, host) }
}

unsafe extern "C" fn create<P: Plugin>(state: *mut *mut c_void, host: *const abi::Host) -> i32 {
    let make = |host: Host| {
        let mut setup = Setup(host);
        match P::new(&mut setup) {
            Ok(plugin) => {
                // SAFETY: the host passes a place for one pointer.
                unsafe { state.write(Box::into_raw(Box::new(plugin)).cast()) };
                abi::OK
            }
            Err(error) => setup.0.fail(&error),
        }
    };
    // SAFETY: the table is this call's.
    unsafe { guarded(host, make) }
}

unsafe extern "C" fn destroy<P: Plugin>(state: *mut c_void) {
    // SAFETY: `state` is the box that `create` made, and this is its last use.
    let plugin = unsafe { Box::from_raw(state.cast::<P>()) };
    // There is no host to tell, so the usual hook prints the panic.
    let was_marked = IS_HOSTS_THREAD.replace(false);
    if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| drop(plugin))) {
        std::mem::forget(payload);
    }
    IS_HOSTS_THREAD.set(was_marked);
}

unsafe extern "C" fn on_message<P: Plugin>(
    state: *mut c_void,
    host: *const abi::Host,
    message: *const abi::Message,
) -> i32 {
    // SAFETY: `create` made `state`, calls never overlap, and the rest lasts for this call.
    unsafe {
        let (plugin, message) = (&mut *state.cast::<P>(), Message::new(&*message));
        guarded(host, |mut host| plugin.on_message(&message, &mut host).code())
    }
}

unsafe extern "C" fn on_tick<P: Plugin>(
    state: *mut c_void,
    host: *const abi::Host,
    time_ns: u64,
) -> i32 {
    // SAFETY: `create` made `state`, and calls never overlap.
    let plugin = unsafe { &mut *state.cast::<P>() };
    let tick = |mut host: Host| {
        plugin.on_tick(Duration::from_nanos(time_ns), &mut host);
        abi::OK
    };
    // SAFETY: the table is this call's.
    unsafe { guarded(host, tick) }
}

thread_local! {
    /// Marked once and not for each call, since a library's thread-locals are slow to reach.
    static IS_HOSTS_THREAD: Cell<bool> = const { Cell::new(false) };
    static LAST_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs the plugin's code, and makes a panic the call's failure.
///
/// # Safety
/// `table` must be what the host gave to the call in progress.
#[inline]
unsafe fn guarded(table: *const abi::Host, call: impl FnOnce(Host) -> i32) -> i32 {
    // SAFETY: the caller's promise.
    let host = || unsafe { Host::new(&*table) };
    panic::catch_unwind(AssertUnwindSafe(|| call(host())))
        .unwrap_or_else(|payload| report_panic(payload, host()))
}

#[cold]
fn report_panic(payload: Box<dyn Any + Send>, mut host: Host) -> i32 {
    let place = LAST_PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
    let text = payload.downcast_ref::<String>().map(String::as_str);
    match text.or_else(|| payload.downcast_ref::<&str>().copied()) {
        Some(text) => host.fail(&format_args!("panicked{place}: {text}")),
        None => {
            // Dropping a payload of an unknown type could panic again.
            std::mem::forget(payload);
            host.fail(&format_args!("panicked{place}"))
        }
    }
}

/// The usual hook would print every panic, blocking the router and bypassing its log's limits.
fn report_panics_through_the_host() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| match IS_HOSTS_THREAD.get() {
        true => LAST_PLACE.set(info.location().map(ToString::to_string)),
        false => usual(info),
    }));
}
