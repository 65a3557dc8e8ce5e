//! The rules for what a plugin emits.

use crate::abi::{MAX_EMITTED, MAX_SENTENCE};

/// Checks a sentence that a call emits after `earlier` others, and gives it without checksum or
/// line end. This is stricter than framing, which has to take what devices send.
pub fn check_emitted(sentence: &[u8], earlier: usize) -> Result<&[u8], &'static str> {
    const TOO_LONG: &str = "a sentence is at most 1024 bytes long, with its checksum";
    if earlier >= MAX_EMITTED {
        return Err("one call may emit at most 128 sentences");
    } else if sentence.len() > MAX_SENTENCE {
        return Err(TOO_LONG);
    }
    let sentence = sentence.strip_suffix(b"\n").unwrap_or(sentence);
    let sentence = sentence.strip_suffix(b"\r").unwrap_or(sentence);
    let (text, written) = match sentence {
        [text @ .., b'*', high, low] => (text, Some([*high, *low])),
        text => (text, None),
    };
    let [b'$' | b'!', body @ ..] = text else {
        return Err("a sentence starts with $ or !");
    };
    let address = body.split(|&byte| byte == b',').next().unwrap_or_default();
    let in_alphabet = |byte: &u8| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'-');
    let is_reserved = |byte: &u8| byte.is_ascii_control() || b"$!*\\".contains(byte);
    let is_right = |digits: [u8; 2]| {
        let [high, low] = digits.map(|digit| char::from(digit).to_digit(16));
        let sum = u32::from(body.iter().fold(0, |sum, byte| sum ^ byte));
        (high, low) == (Some(sum >> 4), Some(sum & 15))
    };
    if !(3..=15).contains(&address.len()) || !address.iter().all(in_alphabet) {
        Err("an address is 3 to 15 characters from A-Z, 0-9 and -")
    } else if body.iter().any(is_reserved) {
        Err("a field holds no control byte, $, !, * or \\; write them as ^hh")
    } else if !written.is_none_or(is_right) {
        Err("its checksum is wrong; leave it out, and nmeamux adds it")
    } else if text.len() + "*hh".len() > MAX_SENTENCE {
        Err(TOO_LONG)
    } else {
        Ok(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_right_checksum_and_a_line_end_are_tolerated() {
        for text in ["$HEHDT,213.4,T", "$HEHDT,213.4,T*2B", "$HEHDT,213.4,T*2b\r\n"] {
            assert_eq!(check_emitted(text.as_bytes(), 0), Ok(&b"$HEHDT,213.4,T"[..]));
        }
    }

    #[test]
    fn each_fault_is_named() {
        let of_length = |len| format!("{:1<len$}", "$PXXXX,");
        assert!(check_emitted(of_length(1021).as_bytes(), MAX_EMITTED - 1).is_ok());
        assert!(check_emitted(b"$HEHDT,1", MAX_EMITTED).unwrap_err().contains("128"));
        for (text, fault) in [
            ("", "starts with"),
            ("HEHDT,1", "starts with"),
            ("$hehdt,1", "address"),
            ("$HE,1", "address"),
            ("$HEHDT,1\r\n$HEHDT,2", "control byte"),
            ("$GPTXT,a$HEHDT,2", "^hh"),
            ("$HEHDT,1*2", "^hh"),
            ("$HEHDT,213.4,T*00", "checksum is wrong"),
            (&of_length(1022), "1024"),
        ] {
            assert!(check_emitted(text.as_bytes(), 0).unwrap_err().contains(fault), "{text}");
        }
    }
}
