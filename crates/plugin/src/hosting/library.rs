//! Checks and reads a plugin's descriptor.

#![allow(unsafe_code)]

use std::ffi::c_char;
use std::fmt;
use std::mem::MaybeUninit;

use crate::{Plugin, abi, export};

/// More than this is taken for a descriptor filled in wrongly.
const MAX_OPTIONS: usize = 256;

/// A plugin's code, ready to make instances.
#[derive(Clone, Debug)]
pub struct Library {
    pub(super) descriptor: abi::Descriptor,
    pub name: String,
    pub version: String,
    pub description: String,
    pub options: Vec<DeclaredOption>,
}

#[derive(Clone, Debug)]
pub struct DeclaredOption {
    pub name: String,
    pub default: Option<String>,
    pub help: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibraryError {
    Version(u32),
    Malformed(&'static str),
}

impl fmt::Display for LibraryError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Version(version) => write!(
                f,
                "it is built for plugin ABI version {version}, and this nmeamux has version {}",
                abi::VERSION
            ),
            Self::Malformed(fault) => write!(f, "its descriptor is malformed: {fault}"),
        }
    }
}

impl std::error::Error for LibraryError {}

impl Library {
    /// A plugin that is compiled into this program.
    pub fn of<P: Plugin>() -> Result<Self, LibraryError> {
        // SAFETY: `describe` keeps the header's rules, and points only to constants.
        unsafe { Self::read(&export::describe_in_test::<P>()) }
    }

    /// # Safety
    /// `exported` must be the `nmeamux_plugin` of a library that keeps the header's rules and is
    /// never unloaded.
    pub unsafe fn read(exported: *const abi::Descriptor) -> Result<Self, LibraryError> {
        // SAFETY: every version begins with its number.
        let version = unsafe { exported.cast::<u32>().read() };
        if !(1..=abi::VERSION).contains(&version) {
            return Err(LibraryError::Version(version));
        }
        // SAFETY: in the versions known here, the size comes next.
        let size = unsafe { exported.cast::<u32>().add(1).read() } as usize;
        if size < abi::Descriptor::FIRST_SIZE {
            return Err(LibraryError::Malformed("`size` is not sizeof(nmeamux_descriptor)"));
        }
        let mut descriptor = MaybeUninit::<abi::Descriptor>::zeroed();
        // SAFETY: only what both sides have is copied, and every member is valid as zeros.
        let descriptor = unsafe {
            let shared = size.min(size_of::<abi::Descriptor>());
            exported.cast::<u8>().copy_to_nonoverlapping(descriptor.as_mut_ptr().cast(), shared);
            descriptor.assume_init()
        };

        let text = |pointer: *const c_char| {
            // SAFETY: each text of a descriptor is null or a constant C string.
            unsafe { abi::c_str(pointer) }.map(|text| text.to_string_lossy().into_owned())
        };
        let count = descriptor.option_count;
        if count > MAX_OPTIONS || (count > 0 && descriptor.options.is_null()) {
            return Err(LibraryError::Malformed("`option_count` does not fit `options`"));
        }
        let options = (0..count).map(|index| {
            // SAFETY: `options` has `option_count` entries.
            let entry = unsafe { descriptor.options.add(index).read() };
            Ok(DeclaredOption {
                name: text(entry.name).ok_or(LibraryError::Malformed("an option has no name"))?,
                default: text(entry.default_value),
                help: text(entry.help).unwrap_or_default(),
            })
        });
        Ok(Self {
            name: text(descriptor.name).ok_or(LibraryError::Malformed("it has no name"))?,
            version: text(descriptor.version).unwrap_or_default(),
            description: text(descriptor.description).unwrap_or_default(),
            options: options.collect::<Result<_, _>>()?,
            descriptor,
        })
    }

    pub fn abi_version(&self) -> u32 {
        self.descriptor.abi_version
    }

    pub fn uses_time(&self) -> bool {
        self.descriptor.flags & abi::USES_TIME != 0
    }
}
