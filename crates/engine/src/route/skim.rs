//! Finds whole messages in a read without copying them, for routes that only pass them on.

use nmeamux_core::Framer;
use nmeamux_model::group_part;

use super::groups::MOST_PARTS;
use crate::message::is_stn;
use crate::outbox::Run;

/// Gives `pass` the first messages of `bytes` that are just as they would be written out, and
/// returns the rest.
pub(super) fn skim<'b>(
    framer: &Framer,
    mut bytes: &'b [u8],
    mut pass: impl FnMut(Run<'b>),
) -> &'b [u8] {
    loop {
        let (mut sentences, mut group) = (0, None);
        let len = framer.skim(
            bytes,
            #[inline(always)]
            |sentence| {
                if let Some(part) = group_part(sentence) {
                    group = Some((sentence, part));
                    return false;
                }
                let stands_alone = !is_stn(sentence);
                sentences += u64::from(stands_alone);
                stands_alone
            },
        );
        if let Some(lines) = bytes.split_off(..len).filter(|_| sentences > 0) {
            pass(Run { lines, sentences, is_group: false });
        }
        let Some((first, mut latest)) =
            group.filter(|(_, part)| part.index == 1 && usize::from(part.total) <= MOST_PARTS)
        else {
            return bytes;
        };
        let first_len = first.as_bytes().len() + "\r\n".len();
        let mut len = first_len;
        framer.skim(&bytes[first_len..], |sentence| {
            let next = group_part(sentence).filter(|part| {
                (sentence.address(), part.id, part.total, part.index)
                    == (first.address(), latest.id, latest.total, latest.index + 1)
            });
            let Some(next) = next else { return false };
            (latest, len) = (next, len + sentence.as_bytes().len() + "\r\n".len());
            next.index < next.total
        });
        if latest.index < latest.total {
            return bytes;
        }
        let lines;
        (lines, bytes) = bytes.split_at(len);
        pass(Run { lines, sentences: latest.total.into(), is_group: true });
    }
}
