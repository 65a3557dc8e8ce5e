//! Finds the end of a sentence's text and its checksum in one pass, eight bytes at a time.
//!
//! Whole words rather than vector instructions: the same safe code is fast on every processor.

use crate::checksum::fold;

const ONES: u64 = u64::from_le_bytes([1; 8]);

#[inline]
pub(crate) fn is_control(byte: u8) -> bool {
    byte < b' ' || byte == 0x7f
}

#[inline]
pub(crate) fn is_start(byte: u8) -> bool {
    matches!(byte, b'$' | b'!')
}

/// Whether `byte` can end or restart a sentence.
#[inline]
fn is_special(byte: u8) -> bool {
    is_control(byte) || is_start(byte) || byte == b'*'
}

/// The high bit of every byte that is not in `,` to `~`, which all special bytes lie outside.
/// Only the lowest flag is exact: a borrow or carry can disturb those above it.
#[inline]
fn unusual(word: u64) -> u64 {
    (word.wrapping_sub(ONES * u64::from(b',')) | word.wrapping_add(ONES) | word) & (ONES * 0x80)
}

/// The length and the XOR of the bytes before the first control byte, `$`, `!` or `*`.
#[inline]
pub(crate) fn plain_run(bytes: &[u8]) -> (usize, u8) {
    let (mut len, mut sum) = (0, 0);
    while let Some(chunk) = bytes[len..].first_chunk::<8>() {
        let word = u64::from_le_bytes(*chunk);
        let flags = unusual(word);
        if flags == 0 {
            sum ^= word;
            len += 8;
            continue;
        }
        let usual = flags.trailing_zeros() as usize / 8;
        sum ^= word & ((1 << (usual * 8)) - 1);
        len += usual;
        if is_special(bytes[len]) {
            return (len, fold(sum));
        }
        sum ^= u64::from(bytes[len]);
        len += 1;
    }
    let (tail_len, tail_sum) = plain_run_by_byte(&bytes[len..]);
    (len + tail_len, fold(sum) ^ tail_sum)
}

fn plain_run_by_byte(bytes: &[u8]) -> (usize, u8) {
    let run = bytes.iter().take_while(|&&byte| !is_special(byte));
    run.fold((0, 0), |(len, sum), byte| (len + 1, sum ^ byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whole_words_equal_single_bytes() {
        let mut random = fastrand::Rng::with_seed(3);
        for _ in 0..50_000 {
            let bytes: Vec<u8> = (0..random.usize(..60))
                .map(|_| match random.u8(..12) {
                    0 => random.u8(..),
                    _ => random.u8(b','..=b'~'),
                })
                .collect();
            assert_eq!(plain_run(&bytes), plain_run_by_byte(&bytes), "{bytes:?}");
        }
    }
}
