//! Decoding, and translation for old listeners, through the real binary.

#[path = "../support/mod.rs"]
mod support;
