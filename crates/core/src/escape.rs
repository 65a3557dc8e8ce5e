//! The `^hh` form, which keeps any text inside one field.

use crate::checksum::{hex_digits, hex_value};

/// Appends Latin-1 `text` to `out`, with reserved, control and non-ASCII bytes as `^hh`.
pub fn escape(text: &[u8], out: &mut Vec<u8>) {
    for &byte in text {
        if matches!(byte, 0..=0x1f | b'$' | b'!' | b'*' | b',' | b'\\' | b'^' | b'~'..) {
            out.push(b'^');
            out.extend_from_slice(&hex_digits(byte));
        } else {
            out.push(byte);
        }
    }
}

/// The text of a field: `^hh` is undone, and the result is read as UTF-8 or else Latin-1.
pub fn unescape(field: &[u8]) -> String {
    let mut bytes = Vec::with_capacity(field.len());
    let mut rest = field;
    while let [first, tail @ ..] = rest {
        if let [b'^', high, low, after @ ..] = rest
            && let (Some(high), Some(low)) = (hex_value(*high), hex_value(*low))
        {
            bytes.push(high << 4 | low);
            rest = after;
        } else {
            bytes.push(*first);
            rest = tail;
        }
    }
    String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reserved_characters_survive_a_round_trip() {
        let mut field = Vec::new();
        escape(b"A,B*C^\xC4\r", &mut field);
        assert_eq!(field, b"A^2CB^2AC^5E^C4^0D");
        assert_eq!(unescape(&field), "A,B*C^Ä\r");
        assert_eq!(unescape(b"50^ up^"), "50^ up^");
    }
}
