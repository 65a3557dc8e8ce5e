//! One use of a plugin, from `create` to `destroy`.

#![allow(unsafe_code)]

use std::ffi::{CString, c_void};

use super::services::Table;
use super::{Library, Services};
use crate::{Verdict, abi};

/// A message on its way into a plugin.
#[derive(Debug)]
pub struct Input<'a, I> {
    /// At least one, each without its checksum.
    pub sentences: I,
    pub source: &'a str,
    pub tag: &'a [u8],
    pub time_ns: u64,
}

#[derive(Debug)]
pub struct Instance {
    descriptor: abi::Descriptor,
    state: *mut c_void,
    table: Table,
    /// Room for a group's sentences, kept so that a call allocates nothing.
    group: Vec<abi::Text>,
}

// SAFETY: the header lets an instance move between threads, and the pointers in `table` and `group`
// are read only in the call that sets them.
unsafe impl Send for Instance {}

impl Instance {
    /// `None` means that the plugin refused, perhaps with a reason to `services`. Of `given`, it
    /// sees only the options that it declares.
    pub fn create(
        library: &Library,
        given: &[(&str, &str)],
        services: &mut impl Services,
    ) -> Option<Self> {
        let mut options = Vec::new();
        for option in &library.options {
            let value = given.iter().find(|(name, _)| *name == option.name).map(|pair| pair.1);
            match value.or(option.default.as_deref()).map(CString::new) {
                Some(Ok(value)) => options.push((option.name.as_str(), value)),
                Some(Err(_)) => {
                    services.fail(&format!("{} holds a NUL character", option.name));
                    return None;
                }
                None => {}
            }
        }
        let (descriptor, mut state, mut table) =
            (library.descriptor, std::ptr::null_mut(), Table::new());
        let code = descriptor.create.map_or(abi::OK, |create| {
            // SAFETY: a `Library` keeps the header's rules, and both arguments outlast the call.
            table.lend(services, Some(&options), |host| unsafe { create(&mut state, host) })
        });
        (code == abi::OK).then(|| Self { descriptor, state, table, group: Vec::new() })
    }

    /// `None` means that the call failed.
    #[inline(always)]
    pub fn on_message<'a>(
        &mut self,
        input: Input<'a, impl ExactSizeIterator<Item = &'a [u8]> + Clone>,
        services: &mut impl Services,
    ) -> Option<Verdict> {
        let Some(on_message) = self.descriptor.on_message else {
            return Some(Verdict::Pass);
        };
        let only = [abi::Text::new(input.sentences.clone().next()?)];
        let sentences = match input.sentences.len() {
            1 => &only[..],
            _ => refill(&mut self.group, input.sentences.clone()),
        };
        let message = abi::Message {
            size: size_of::<abi::Message>(),
            sentences: sentences.as_ptr(),
            count: sentences.len(),
            source: abi::Text::new(input.source.as_bytes()),
            tag: abi::Text::new(input.tag),
            time_ns: input.time_ns,
        };
        // SAFETY: `state` is this instance's, `&mut self` keeps calls apart, and the rest
        // outlasts the call.
        let call = |host| unsafe { on_message(self.state, host, &message) };
        Verdict::from_code(self.table.lend(services, None, call))
    }

    /// Whether the call succeeded.
    pub fn on_tick(&mut self, time_ns: u64, services: &mut impl Services) -> bool {
        self.descriptor.on_tick.is_none_or(|on_tick| {
            // SAFETY: as in `on_message`.
            let call = |host| unsafe { on_tick(self.state, host, time_ns) };
            self.table.lend(services, None, call) == abi::OK
        })
    }
}

/// Kept apart, so that the call for a lone sentence stays short.
#[inline(never)]
fn refill<'a>(
    group: &mut Vec<abi::Text>,
    sentences: impl Iterator<Item = &'a [u8]>,
) -> &[abi::Text] {
    group.clear();
    group.extend(sentences.map(abi::Text::new));
    group
}

impl Drop for Instance {
    fn drop(&mut self) {
        if let Some(destroy) = self.descriptor.destroy {
            // SAFETY: `create` succeeded, and this is the last use of `state`.
            unsafe { destroy(self.state) }
        }
    }
}
