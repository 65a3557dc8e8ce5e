//! Finds the end of a sentence's text and its checksum in one pass, sixteen bytes at a time.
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
#[inline(always)]
pub(crate) fn plain_run(bytes: &[u8]) -> (usize, u8) {
    let (mut len, mut sum) = usual_run(bytes);
    // Spaces, plus signs and Latin-1 letters stop the quick scan, but not the run.
    while let Some(&byte) = bytes.get(len).filter(|&&byte| !is_special(byte)) {
        let (more, more_sum) = usual_run(&bytes[len + 1..]);
        (len, sum) = (len + 1 + more, sum ^ byte ^ more_sum);
    }
    (len, sum)
}

/// The length and the XOR of the bytes before the first unusual one, or before the last few.
#[inline(always)]
fn usual_run(bytes: &[u8]) -> (usize, u8) {
    let (mut len, mut sum) = (0, 0);
    for pair in bytes.as_chunks::<16>().0 {
        let pair = u128::from_le_bytes(*pair);
        let (first, second) = (pair as u64, (pair >> 64) as u64);
        if unusual(first) | unusual(second) != 0 {
            let (word, whole, skipped) =
                if unusual(first) != 0 { (first, 0, 0) } else { (second, first, 8) };
            let bits = unusual(word).trailing_zeros() & !7;
            return (
                len + skipped + bits as usize / 8,
                fold(sum ^ whole ^ word & ((1 << bits) - 1)),
            );
        }
        (len, sum) = (len + 16, sum ^ first ^ second);
    }
    (len, fold(sum))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain_run_by_byte(bytes: &[u8]) -> (usize, u8) {
        let run = bytes.iter().take_while(|&&byte| !is_special(byte));
        run.fold((0, 0), |(len, sum), byte| (len + 1, sum ^ byte))
    }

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
