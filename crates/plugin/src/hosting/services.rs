//! Builds the table of functions that a plugin calls back through.

#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::{CString, c_char};
use std::time::Duration;

use super::MIN_TICK;
use crate::abi;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Level {
    Warn,
    Info,
    Debug,
}

/// What a host does for a plugin. A panic in any of these ends the process.
pub trait Services {
    fn emit(&mut self, sentence: &[u8]) -> bool;
    /// `None` stops the ticks.
    fn tick_every(&mut self, interval: Option<Duration>);
    fn log(&mut self, level: Level, text: &str);
    /// Gives the reason for a call that is about to fail.
    fn fail(&mut self, reason: &str);
}

struct Context<'a> {
    services: &'a mut dyn Services,
    /// The options, in `create` only.
    options: Option<&'a [(&'a str, CString)]>,
}

/// Made once for an instance, since only its context differs from call to call.
#[derive(Debug)]
pub(super) struct Table(abi::Host);

impl Table {
    pub(super) fn new() -> Self {
        let (size, context) = (size_of::<abi::Host>(), std::ptr::null_mut());
        Self(abi::Host { size, context, option, emit, tick_every, log, fail })
    }

    /// Runs `call` with a table that leads to `services`.
    #[inline]
    pub(super) fn lend(
        &mut self,
        services: &mut dyn Services,
        options: Option<&[(&str, CString)]>,
        call: impl FnOnce(*const abi::Host) -> i32,
    ) -> i32 {
        let mut context = Context { services, options };
        self.0.context = (&raw mut context).cast();
        call(&self.0)
    }
}

/// # Safety
/// `host` must be what a [`Table::lend`] that is running on this thread gave out.
unsafe fn context<'a>(host: *const abi::Host) -> &'a mut Context<'a> {
    // SAFETY: the caller's promise. Nothing else touches the context while the plugin runs.
    unsafe { &mut *(*host).context.cast() }
}

/// # Safety
/// As for [`abi::c_str`].
unsafe fn lossy<'a>(text: *const c_char) -> Cow<'a, str> {
    // SAFETY: the caller's promise.
    unsafe { abi::c_str(text) }.unwrap_or_default().to_string_lossy()
}

unsafe extern "C" fn option(host: *const abi::Host, name: *const c_char) -> *const c_char {
    // SAFETY: the header asks for this call's table and a C string.
    let (context, name) = unsafe { (context(host), lossy(name)) };
    let found = context.options.unwrap_or_default().iter().find(|(key, _)| *key == name);
    found.map_or(std::ptr::null(), |(_, value)| value.as_ptr())
}

unsafe extern "C" fn emit(host: *const abi::Host, data: *const c_char, len: usize) -> bool {
    // A failed snprintf's -1 must not become a slice's length.
    let text = abi::Text { data, len: if len > isize::MAX as usize { 0 } else { len } };
    // SAFETY: the header asks for this call's table and `len` bytes.
    let (context, sentence) = unsafe { (context(host), text.as_bytes()) };
    context.options.is_none() && context.services.emit(sentence)
}

unsafe extern "C" fn tick_every(host: *const abi::Host, milliseconds: u32) {
    let interval = Duration::from_millis(milliseconds.into()).max(MIN_TICK);
    // SAFETY: the header asks for this call's table.
    unsafe { context(host) }.services.tick_every((milliseconds > 0).then_some(interval));
}

unsafe extern "C" fn log(host: *const abi::Host, level: i32, text: *const c_char) {
    let level = match level {
        abi::LOG_DEBUG => Level::Debug,
        abi::LOG_INFO => Level::Info,
        _ => Level::Warn,
    };
    // SAFETY: the header asks for this call's table and a C string.
    unsafe { context(host).services.log(level, &lossy(text)) };
}

unsafe extern "C" fn fail(host: *const abi::Host, reason: *const c_char) -> i32 {
    // SAFETY: the header asks for this call's table and a C string.
    unsafe { context(host).services.fail(&lossy(reason)) };
    abi::ERROR
}
