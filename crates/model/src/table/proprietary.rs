//! Attitude sensors, and other protocols wrapped in sentences.

use super::vocabulary::*;

const HEADING: Field = angle("heading").then(b'T').noting("true").needed();
const ROLL: Field = signed_angle("roll").noting("positive with the left side up");
const PITCH: Field = signed_angle("pitch").noting("positive with the front up");
const PGN: Field = hex("pgn").key();

#[rustfmt::skip]
pub(super) const TYPES: &[SentenceType] = &[
    entry("PASHR", "Attitude", Urgency::Steering, &[
        TIME, HEADING, ROLL, PITCH,
        measure("heave", Metres).decimals(2),
        deviation("roll_error", Degrees).spare(1),
        deviation("pitch_error", Degrees).spare(1),
        deviation("heading_error", Degrees).spare(2),
        integer("quality").noting("0 no position fix, 1 a fix, 2 RTK fixed"),
        integer("imu_status").noting("to OxTS, 0 good and 1 faulty; other makers differ"),
    ]).timed_by(1).layout_from(attitude_layout),
    entry("PTCF", "Attitude and angular rates", Urgency::Steering, &[
        HEADING, ROLL, PITCH,
        measure("roll_rate", DegreesPerSecond).decimals(2),
        measure("pitch_rate", DegreesPerSecond).decimals(2),
    ]),
    entry("PCDIN", "NMEA 2000 message (SeaSmart)", Urgency::Unknown, &[
        PGN, hex("timestamp"), hex("source").key(),
        text("data").noting("hexadecimal"),
    ]).encapsulated().urgency_from(nmea_2000_urgency),
    entry("PGN", "NMEA 2000 frame (MiniPlex's MXPGN)", Urgency::Unknown, &[
        PGN,
        hex("attributes").noting("direction, priority, length and source").key(),
        text("data").noting("hexadecimal"),
    ]).encapsulated().urgency_from(nmea_2000_urgency),
    entry("STALK", "SeaTalk 1 datagram", Urgency::Unknown, &[hex("command"), hex("byte")])
    .repeating("data", 1, 1, Length::Open).encapsulated().streams(Stream::SeaTalk)
    .urgency_from(seatalk_urgency),
    entry("PSMDST", "SeaTalk 1 datagram (MiniPlex)", Urgency::Unknown, &[]).encapsulated()
    .streams(Stream::SeaTalk).urgency_from(seatalk_urgency),
];

/// Ashtech receivers send many other sentences as PASHR, each with its name in field 1.
fn attitude_layout(
    usual: &'static SentenceType,
    pashr: Sentence<'_>,
) -> Option<&'static SentenceType> {
    (!matches!(pashr.field(1), Some([b'A'..=b'Z', ..]))).then_some(usual)
}

/// Alerts, man overboard, AIS safety texts and DSC calls.
fn nmea_2000_urgency(sentence: Sentence<'_>) -> Option<Urgency> {
    let pgn = crate::value::unsigned(sentence.field(1)?, 16)?;
    matches!(pgn, 126_983..=126_985 | 127_233 | 129_801 | 129_802 | 129_808)
        .then_some(Urgency::Alarm)
}

/// The first byte of a datagram, after the direction letter that a MiniPlex may put first.
pub(crate) fn seatalk_command(sentence: Sentence<'_>) -> Option<&[u8]> {
    sentence.fields().take(2).find(|field| field.len() == 2)
}

fn seatalk_urgency(sentence: Sentence<'_>) -> Option<Urgency> {
    match crate::value::unsigned(seatalk_command(sentence)?, 16)? {
        // Man overboard, and its cancellation.
        0x6E | 0x36 => Some(Urgency::Alarm),
        // A key pressed on an autopilot's remote control.
        0x86 => Some(Urgency::OneOff),
        _ => None,
    }
}
