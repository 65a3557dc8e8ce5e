//! Safe views of the host's table of functions.

#![allow(unsafe_code)]

use std::ffi::CString;
use std::fmt::Display;
use std::io::{Cursor, Write};
use std::ops::RangeBounds;
use std::time::Duration;

use crate::sentence::decimal;
use crate::{Error, Sentence, abi};

/// What a running plugin may ask of nmeamux.
#[derive(Debug)]
pub struct Host<'a>(&'a abi::Host);

impl<'a> Host<'a> {
    /// # Safety
    /// `table` must be what the host gave to a call that lasts for all of `'a`.
    #[inline]
    pub(crate) unsafe fn new(table: &'a abi::Host) -> Self {
        Self(table)
    }

    /// Sends a sentence, from its `$` or `!`: `host.emit(format_args!("$IIMTW,{:.1},C", 12.5))`.
    ///
    /// The host adds the checksum. It gives `false`, and counts the loss, for a malformed
    /// sentence or more than 128 in one call.
    pub fn emit(&mut self, sentence: impl Display) -> bool {
        self.emit_written(|out| write!(out, "{sentence}"))
    }

    /// Like [`emit`](Self::emit), for bytes that need not be UTF-8.
    pub fn emit_bytes(&mut self, sentence: &[u8]) -> bool {
        // SAFETY: the table is live, and the host only copies the bytes.
        unsafe { (self.0.emit)(self.0, sentence.as_ptr().cast(), sentence.len()) }
    }

    /// Emits a copy of `sentence` with new values in the fields of these numbers, adding empty
    /// fields if it has too few. Return [`Verdict::Replace`](crate::Verdict::Replace) after it.
    pub fn emit_edited(&mut self, sentence: Sentence, edits: &[(usize, &dyn Display)]) -> bool {
        let last_edit = edits.iter().map(|(number, _)| *number).max().unwrap_or(0);
        self.emit_written(|out| {
            let mut parts = sentence.parts();
            out.write_all(parts.next().unwrap_or_default())?;
            for number in 1.. {
                match (parts.next(), edits.iter().find(|edit| edit.0 == number)) {
                    (_, Some((_, value))) => write!(out, ",{value}")?,
                    (None, None) if number > last_edit => break,
                    (field, None) => {
                        out.write_all(b",")?;
                        out.write_all(field.unwrap_or_default())?;
                    }
                }
            }
            Ok(())
        })
    }

    fn emit_written(&mut self, write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>) -> bool {
        // What overflows this is still too long for the host, so half a sentence is never sent.
        let mut buffer = [0; abi::MAX_SENTENCE + 1];
        let mut cursor = Cursor::new(&mut buffer[..]);
        let len = write(&mut cursor).map_or(abi::MAX_SENTENCE + 1, |()| cursor.position() as usize);
        self.emit_bytes(&buffer[..len])
    }

    /// Asks for [`on_tick`](crate::Plugin::on_tick) this often from now on (10 ms at least).
    /// Zero stops it.
    pub fn tick_every(&mut self, interval: Duration) {
        let milliseconds = interval.as_nanos().div_ceil(1_000_000).try_into().unwrap_or(u32::MAX);
        // SAFETY: the table is live.
        unsafe { (self.0.tick_every)(self.0, milliseconds) }
    }

    /// Writes a warning to the host's log. A flood is thinned.
    pub fn warn(&mut self, text: impl Display) {
        self.log(abi::LOG_WARN, &text);
    }

    /// Writes a line to the host's log. A flood is thinned.
    pub fn info(&mut self, text: impl Display) {
        self.log(abi::LOG_INFO, &text);
    }

    /// Writes a line that the host's log shows only at its debug level.
    pub fn debug(&mut self, text: impl Display) {
        self.log(abi::LOG_DEBUG, &text);
    }

    fn log(&mut self, level: i32, text: &dyn Display) {
        // SAFETY: the table is live, and the string outlasts the call.
        unsafe { (self.0.log)(self.0, level, c_string(text).as_ptr()) }
    }

    pub(crate) fn fail(&mut self, reason: &dyn Display) -> i32 {
        // SAFETY: the table is live, and the string outlasts the call.
        unsafe { (self.0.fail)(self.0, c_string(reason).as_ptr()) }
    }
}

fn c_string(text: &dyn Display) -> CString {
    CString::new(text.to_string().replace('\0', "\u{fffd}")).unwrap_or_default()
}

/// What a plugin may ask of nmeamux while it is being made.
#[derive(Debug)]
pub struct Setup<'a>(pub(crate) Host<'a>);

impl<'a> Setup<'a> {
    /// The value of one of [`Plugin::OPTIONS`](crate::Plugin::OPTIONS), else its default.
    pub fn text(&self, name: &str) -> Option<&'a str> {
        let table = self.0.0;
        // SAFETY: the table is live, and the host keeps the value until the call returns.
        let value = unsafe { abi::c_str((table.option)(table, c_string(&name).as_ptr())) };
        value?.to_str().ok()
    }

    /// An option as a decimal number, or an error that says what is wrong with it.
    pub fn number(&self, name: &str, allowed: impl RangeBounds<f64>) -> Result<f64, Error> {
        use std::ops::Bound::{Excluded, Included, Unbounded};
        let text = self.text(name).ok_or_else(|| format!("it needs {name}=NUMBER"))?;
        if let Some(number) = decimal(text).filter(|number| allowed.contains(number)) {
            return Ok(number);
        }
        let limit = |bound, included, excluded| match bound {
            Included(limit) => format!(" {included} {limit}"),
            Excluded(limit) => format!(" {excluded} {limit}"),
            Unbounded => String::new(),
        };
        let low = limit(allowed.start_bound(), "from", "above");
        let high = limit(allowed.end_bound(), "up to", "below");
        Err(format!("{name} must be a number{low}{high}, not `{text}`").into())
    }

    /// Asks for [`on_tick`](crate::Plugin::on_tick) this often (10 ms at least).
    pub fn tick_every(&mut self, interval: Duration) {
        self.0.tick_every(interval);
    }

    /// Writes a warning to the host's log.
    pub fn warn(&mut self, text: impl Display) {
        self.0.warn(text);
    }
}
