//! Garmin's proprietary sentences.

use super::vocabulary::*;

const FREQUENCY: Field = number("frequency").of(Kilohertz);
const BIT_RATE: Field = integer("bit_rate").of(BitsPerSecond);
const DGPS_MODE: Field = letter("dgps_mode", "A automatic, W WAAS, R RTCM, N none");
const OFF_ON: &str = "1 off, 2 on";
const PASS_FAIL: &str = "P pass, F fail";
const RETAINED_LOST: &str = "R retained, L lost";

#[rustfmt::skip]
pub(super) const TYPES: &[SentenceType] = &[
    entry("PGRMB", "Garmin beacon information", Urgency::Background, &[
        FREQUENCY, BIT_RATE, integer("snr"),
        integer("quality").of(Percent),
        measure("distance", Kilometres).then(b'K'),
        integer("status").noting("0 check wiring, 1 no signal, 2 tuning, 3 receiving, 4 scanning"),
        letter("fix_source", "R RTCM, W WAAS, N not differential"),
        DGPS_MODE,
    ]),
    entry("PGRMC", "Garmin configuration", Urgency::OneOff, &[
        letter("fix_mode", "A automatic, 2 2D, 3 3D"),
        number("altitude").of(Metres),
        integer("datum").noting("96 is the user's, in the next five fields"),
        number("semi_major_axis").of(Metres).decimals(3),
        number("inverse_flattening").decimals(9),
        number("delta_x").of(Metres),
        number("delta_y").of(Metres),
        number("delta_z").of(Metres),
        letter("differential_mode", "A automatic, D differential only"),
        integer("baud_code").noting("1 1200, 2 2400, 3 4800, 4 9600, 5 19200, 6 300, 7 600"),
        integer("velocity_filter").noting("0 none, 1 automatic, else seconds"),
        integer("pps_mode").noting(OFF_ON),
        integer("pps_length").noting("n for (n + 1) × 20 ms"),
        number("dead_reckoning_time").of(Seconds),
    ]),
    entry("PGRMCE", "Garmin configuration enquiry", Urgency::OneOff, &[]),
    entry("PGRMC1", "Garmin additional configuration", Urgency::OneOff, &[
        integer("output_interval").of(Seconds),
        integer("binary_output").noting(OFF_ON),
        integer("position_pinning").noting(OFF_ON),
        FREQUENCY, BIT_RATE,
        integer("beacon_scanning").noting(OFF_ON),
        integer("mode_indicator").noting(OFF_ON),
        DGPS_MODE,
        letter("power_save", "P on, N off"),
    ]),
    entry("PGRMC1E", "Garmin additional configuration enquiry", Urgency::OneOff, &[]),
    entry("PGRME", "Garmin estimated position error", Urgency::Background, &[
        deviation("horizontal_error", Metres).then(b'M'),
        deviation("vertical_error", Metres).then(b'M'),
        deviation("spherical_error", Metres).then(b'M'),
    ]),
    entry("PGRMF", "Garmin fix", Urgency::Position, &[
        integer("week").noting("GPS week"),
        integer("seconds").noting("into the GPS week"),
        DATE, TIME, integer("leap_seconds"), LATITUDE.needed(), LONGITUDE.needed(),
        letter("selection", "M manual, A automatic"),
        integer("fix").noting("0 none, 1 2D, 2 3D").valid_from(1),
        measure("speed_kmh", KilometresPerHour),
        angle("course").noting("true"),
        number("pdop").spare(2), number("tdop").spare(1),
    ]).timed_by(4),
    entry("PGRMI", "Garmin initialisation", Urgency::OneOff, &[
        LATITUDE, LONGITUDE, DATE, TIME,
        letter("command", "A locate, R reset"),
    ]),
    entry("PGRMIE", "Garmin initialisation enquiry", Urgency::OneOff, &[]),
    entry("PGRMM", "Garmin map datum", Urgency::Background, &[text("datum")]),
    entry("PGRMO", "Garmin output control", Urgency::OneOff, &[
        text("sentence"),
        integer("mode").noting("0 off, 1 on, 2 all off, 3 all on, 4 factory settings"),
    ]),
    entry("PGRMT", "Garmin sensor status", Urgency::Background, &[
        text("product"),
        letter("rom_test", PASS_FAIL),
        letter("receiver_test", PASS_FAIL),
        letter("stored_data", RETAINED_LOST),
        letter("clock", RETAINED_LOST),
        letter("oscillator_test", PASS_FAIL),
        letter("collecting", "C while collecting data"),
        measure("temperature", Celsius),
        letter("configuration", RETAINED_LOST),
    ]),
    entry("PGRMV", "Garmin velocity", Urgency::Instrument, &[
        measure("east", MetresPerSecond),
        measure("north", MetresPerSecond),
        measure("up", MetresPerSecond),
    ]),
    entry("PGRMZ", "Garmin altitude", Urgency::Instrument, &[
        measure_in("altitude", "unit", &[('F', Feet), ('M', Metres)]).needed(),
        letter("unit", "f feet, m metres"),
        integer("fix").noting("2 the user's altitude, 3 from satellites"),
    ]),
    entry("PSLIB", "Beacon receiver tuning", Urgency::OneOff, &[
        FREQUENCY, BIT_RATE,
        letter("request", "J status, K configuration, empty to tune").key(),
    ]).urgency_from(beacon_poll),
];

/// A receiver polls its beacon receiver with every fix, and tunes it once.
fn beacon_poll(pslib: Sentence<'_>) -> Option<Urgency> {
    matches!(pslib.field(3), Some(b"J" | b"K")).then_some(Urgency::Background)
}
