//! Where a sentence of a known type may end early without saying something else.

use nmeamux_core::Sentence;
use nmeamux_model::{FieldKind, SentenceType, Slot, is_valid, stream_detail};

/// The most fields, up to `room`, that leave no value without what belongs to it: its hemisphere,
/// unit or reference, its longitude, or the rest of its item in a list.
pub(super) fn fields_to_keep(sentence: Sentence<'_>, known: &SentenceType, room: usize) -> usize {
    let (mut keep, mut previous) = (0, None::<Slot<'_>>);
    for slot in known.slots(sentence) {
        if slot.number() - 1 > room {
            return keep;
        }
        if previous.is_none_or(|previous| !belongs_to(&slot, &previous)) {
            keep = slot.number() - 1;
        }
        previous = Some(slot);
    }
    let described = previous.map_or(0, |last| last.number() - 1 + last.field().width());
    if described > room { keep } else { room }
}

fn belongs_to(slot: &Slot<'_>, previous: &Slot<'_>) -> bool {
    let is_measurement = matches!(
        previous.field().kind(),
        FieldKind::Number | FieldKind::Angle | FieldKind::SignedAngle
    );
    slot.item().is_some() && slot.item() == previous.item()
        || slot.field().kind() == FieldKind::Longitude
        || slot.field().kind() == FieldKind::Letter && is_measurement
}

/// Whether `short`, the start of `whole`, has lost a warning or what its values are of.
pub(super) fn misleads(short: Sentence<'_>, whole: Sentence<'_>, known: &SentenceType) -> bool {
    let kept = short.fields().count();
    let lost = known.slots(whole).filter(|slot| slot.number() > kept && slot.item().is_none());
    let mut lost = lost.filter_map(|slot| Some((slot.field(), slot.text()?))).peekable();
    let loses_more_than_items = lost.peek().is_some();
    // Estimated, manual and simulated positions would pass for measured ones.
    lost.any(|(field, text)| match field.name() {
        "unit" => !text.is_empty(),
        "mode" => text.iter().any(|letter| b"EMS".contains(letter)),
        _ => false,
    }) || is_valid(whole) == Some(false) && is_valid(short) != Some(false)
        || loses_more_than_items && stream_detail(short) != stream_detail(whole)
}
