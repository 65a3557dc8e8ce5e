//! The types of `include/nmeamux_plugin.h`, which documents them and states the rules.

#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_void};

pub const VERSION: u32 = 1;
pub const SYMBOL: &CStr = c"nmeamux_plugin";

pub const MAX_SENTENCE: usize = 1024;
pub const MAX_EMITTED: usize = 128;

pub const OK: i32 = 0;
pub const PASS: i32 = 0;
pub const DROP: i32 = 1;
pub const REPLACE: i32 = 2;
pub const ERROR: i32 = -1;

pub const LOG_WARN: i32 = 1;
pub const LOG_INFO: i32 = 2;
pub const LOG_DEBUG: i32 = 3;

pub const USES_TIME: u32 = 1;

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Text {
    pub data: *const c_char,
    pub len: usize,
}

impl Text {
    #[inline]
    pub(crate) fn new(bytes: &[u8]) -> Self {
        // An empty slice may dangle, which C does not allow.
        let data = if bytes.is_empty() { c"".as_ptr() } else { bytes.as_ptr().cast() };
        Self { data, len: bytes.len() }
    }

    /// # Safety
    /// `data` must be null, or point to `len` bytes that stay unchanged for `'a`.
    #[inline]
    pub(crate) unsafe fn as_bytes<'a>(self) -> &'a [u8] {
        if self.data.is_null() {
            return &[];
        }
        // SAFETY: the caller's promise.
        unsafe { std::slice::from_raw_parts(self.data.cast(), self.len) }
    }
}

/// # Safety
/// `pointer` must be null, or point to a C string that stays unchanged for `'a`.
pub(crate) unsafe fn c_str<'a>(pointer: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) })
}

#[derive(Debug)]
#[repr(C)]
pub struct Message {
    pub size: usize,
    pub sentences: *const Text,
    pub count: usize,
    pub source: Text,
    pub tag: Text,
    pub time_ns: u64,
}

#[derive(Debug)]
#[repr(C)]
pub struct Host {
    pub size: usize,
    pub context: *mut c_void,
    pub option: unsafe extern "C" fn(*const Host, *const c_char) -> *const c_char,
    pub emit: unsafe extern "C" fn(*const Host, *const c_char, usize) -> bool,
    pub tick_every: unsafe extern "C" fn(*const Host, u32),
    pub log: unsafe extern "C" fn(*const Host, i32, *const c_char),
    pub fail: unsafe extern "C" fn(*const Host, *const c_char) -> i32,
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct OptionEntry {
    pub name: *const c_char,
    pub default_value: *const c_char,
    pub help: *const c_char,
}

#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Descriptor {
    pub abi_version: u32,
    pub size: u32,
    pub name: *const c_char,
    pub version: *const c_char,
    pub description: *const c_char,
    pub options: *const OptionEntry,
    pub option_count: usize,
    pub flags: u32,
    pub create: Option<unsafe extern "C" fn(*mut *mut c_void, *const Host) -> i32>,
    pub destroy: Option<unsafe extern "C" fn(*mut c_void)>,
    pub on_message: Option<unsafe extern "C" fn(*mut c_void, *const Host, *const Message) -> i32>,
    pub on_tick: Option<unsafe extern "C" fn(*mut c_void, *const Host, u64) -> i32>,
}

impl Descriptor {
    /// What the oldest plugins have. Members added later must be valid as all zeros.
    pub(crate) const FIRST_SIZE: usize = std::mem::offset_of!(Self, on_tick) + size_of::<usize>();
}

// SAFETY: a descriptor and all that it points to are constant.
unsafe impl Sync for Descriptor {}
// SAFETY: as above.
unsafe impl Send for Descriptor {}
