//! Fixes, satellites and time.

use super::vocabulary::*;

const QUALITY: Field = integer("quality").valid_from(1).noting(
    "0 none, 1 GNSS, 2 differential, 3 precise, 4 RTK fixed, 5 RTK float, 6 estimated, \
     7 manual, 8 simulated",
);
const ALTITUDE: Field = measure("altitude", Metres).noting("above mean sea level");
const GEOID_SEPARATION: Field =
    measure("geoid_separation", Metres).noting("the geoid above the ellipsoid").spare(1);
const CORRECTION_AGE: Field = number("correction_age").of(Seconds).decimals(0).spare(3);
const STATION: Field = integer("station").noting("that sent the corrections").spare(2);
const NAVIGATION_STATUS: Field =
    letter("navigation_status", "S safe, C caution, U unsafe, V not judged").added_in(V4_10);
const SYSTEM: Field =
    hex("system").noting("1 GPS, 2 GLONASS, 3 Galileo, 4 BeiDou, 5 QZSS, 6 NavIC").added_in(V4_10);
const SIGNAL: Field = hex("signal").added_in(V4_10);
const LORAN_STATUS: &str = "A valid, B blink, C cycle, S signal warning";

#[rustfmt::skip]
pub(super) const TYPES: &[SentenceType] = &[
    entry("RMC", "Recommended minimum fix", Urgency::Position, &[
        TIME, STATUS, LATITUDE.needed(), LONGITUDE.needed(),
        measure("speed", Knots).noting("over ground"),
        angle("course").noting("over ground, true"), DATE,
        easterly("variation").spare(1),
        MODE, NAVIGATION_STATUS,
    ]).timed_by(1),
    entry("GGA", "Fix with altitude and quality", Urgency::Position, &[
        TIME, LATITUDE.needed(), LONGITUDE.needed(), QUALITY,
        integer("satellites").noting("in use"),
        number("hdop").spare(4),
        ALTITUDE.then(b'M').spare(5),
        GEOID_SEPARATION.then(b'M'),
        CORRECTION_AGE, STATION,
    ]).timed_by(1),
    entry("GNS", "Fix from several satellite systems", Urgency::Position, &[
        TIME, LATITUDE.needed(), LONGITUDE.needed(),
        text("mode").noting("a mode letter for each system, GPS first").judged_as_mode(),
        integer("satellites").noting("in use"),
        number("hdop").spare(4), ALTITUDE.spare(5), GEOID_SEPARATION, CORRECTION_AGE, STATION,
        NAVIGATION_STATUS,
    ]).timed_by(1),
    entry("GLL", "Latitude and longitude", Urgency::Position, &[
        LATITUDE.needed(), LONGITUDE.needed(), TIME, STATUS, MODE,
    ]).timed_by(5),
    entry("VTG", "Course and speed over ground", Urgency::Position, &[
        angle("course").then(b'T').noting("true").alternative(),
        angle("course_magnetic").then(b'M').alternative().spare(2),
        knots("speed").alternative(),
        measure("speed_kmh", KilometresPerHour).then(b'K').alternative().spare(1),
        MODE,
    ]).layout_from(vtg_layout),
    entry("ZDA", "Time and date", Urgency::Position, &[
        TIME.needed(), integer("day"), integer("month"), integer("year"),
        integer("zone_hours").of(Hours),
        integer("zone_minutes").of(Minutes),
    ]).timed_by(1),
    entry("DTM", "Datum", Urgency::Position, &[
        text("datum"), text("subdivision"),
        number("latitude_offset").of(ArcMinutes).signed(b'N', b'S').decimals(4),
        number("longitude_offset").of(ArcMinutes).signed(b'E', b'W').decimals(4),
        number("altitude_offset").of(Metres),
        text("reference_datum"),
    ]),
    entry("GSA", "Satellites in use and dilution of precision", Urgency::Background, &[
        letter("selection", "M manual, A automatic"),
        integer("fix").noting("1 none, 2 2D, 3 3D").valid_from(2), integer("satellite"),
        number("pdop").spare(2), number("hdop").spare(3), number("vdop").spare(1), SYSTEM,
    ]).repeating("satellites", 2, 1, Length::Usually(12)).streams(Stream::Constellation),
    entry("GSV", "Satellites in view", Urgency::Background, &[
        TOTAL, INDEX, integer("in_view"), integer("satellite"),
        number("elevation").of(Degrees).decimals(0),
        angle("azimuth").decimals(0).stepwise(),
        number("snr").of(Decibels).decimals(0),
        SIGNAL.key(),
    ]).repeating("satellites", 3, 4, Length::UpTo(4)).grouped(&[]),
    entry("GRS", "Range residuals", Urgency::Background, &[
        TIME,
        integer("computed").noting("0 used for the fix, 1 after it"),
        number("residual").of(Metres).decimals(0).noting("in the order of GSA's satellites"),
        SYSTEM.key(), SIGNAL.key(),
    ]).repeating("residuals", 2, 1, Length::Fixed(12)).timed_by(1),
    entry("GST", "Position error statistics", Urgency::Background, &[
        TIME,
        deviation("rms", Metres).noting("of the ranges").spare(1),
        deviation("semi_major", Metres).spare(2),
        deviation("semi_minor", Metres).spare(2),
        angle("orientation").noting("of the semi-major axis, true").spare(2).stepwise(),
        deviation("latitude_error", Metres),
        deviation("longitude_error", Metres),
        deviation("altitude_error", Metres),
    ]).timed_by(1),
    entry("GBS", "Satellite fault detection", Urgency::Background, &[
        TIME,
        deviation("latitude_error", Metres),
        deviation("longitude_error", Metres),
        deviation("altitude_error", Metres),
        integer("satellite").noting("the most likely to have failed"),
        number("probability").noting("of missed detection").decimals(4),
        deviation("bias", Metres),
        deviation("bias_deviation", Metres), SYSTEM.key(), SIGNAL.key(),
    ]).timed_by(1),
    entry("ALM", "GPS almanac", Urgency::OneOff, &[
        TOTAL, INDEX, integer("satellite"), integer("week"), hex("health"), hex("eccentricity"),
        hex("reference_time"), hex("inclination"),
        hex("right_ascension_rate"),
        hex("root_semi_major_axis"),
        hex("perigee"), hex("ascending_node"), hex("mean_anomaly"), hex("af0"), hex("af1"),
    ]).grouped(&[]),
    entry("RMA", "Recommended minimum Loran-C fix", Urgency::Position, &[
        STATUS, LATITUDE.needed(), LONGITUDE.needed(),
        measure("time_difference_a", Microseconds).spare(1),
        measure("time_difference_b", Microseconds).spare(1),
        measure("speed", Knots).noting("over ground"),
        angle("course").noting("over ground, true"),
        easterly("variation").spare(2),
        MODE,
    ]),
    entry("GLC", "Loran-C time differences", Urgency::Background, &[
        integer("gri").noting("group repetition interval, in tens of microseconds"),
        measure("master_arrival", Microseconds),
        letter("master_status", LORAN_STATUS),
        measure("time_difference", Microseconds),
        letter("status", LORAN_STATUS),
    ]).repeating("secondaries", 3, 2, Length::Fixed(5)),
    entry("LCD", "Loran-C signal data", Urgency::Background, &[
        integer("gri").noting("group repetition interval, in tens of microseconds"),
        integer("master_snr"), integer("master_ecd"), integer("snr"), integer("ecd"),
    ]).repeating("secondaries", 3, 2, Length::Fixed(5)),
    entry("DCN", "Decca position", Urgency::Position, &[
        integer("chain"), text("red_zone"),
        number("red_line").decimals(2),
        flag("red_status"), text("green_zone"),
        number("green_line").decimals(2),
        flag("green_status"), text("purple_zone"),
        number("purple_line").decimals(2),
        flag("purple_status"), flag("red_used"), flag("green_used"), flag("purple_used"),
        miles("uncertainty"), integer("basis"),
    ]),
    entry("OLN", "Omega lane numbers", Urgency::Position, &[
        text("pair"), integer("lane"), integer("centilane"),
    ]).repeating("lines", 0, 3, Length::Fixed(3)),
    entry("TRF", "Transit fix", Urgency::Position, &[
        TIME, DATE, LATITUDE, LONGITUDE,
        number("elevation").of(Degrees),
        number("iterations"),
        number("doppler_intervals"),
        number("update_distance").of(NauticalMiles),
        integer("satellite"), STATUS,
    ]),
    entry("GXA", "Transit position", Urgency::Position, &[
        TIME, LATITUDE, LONGITUDE, text("waypoint"), integer("satellite"),
    ]),
];

/// The oldest VTG has four numbers and no letters.
fn vtg_layout(usual: &'static SentenceType, vtg: Sentence<'_>) -> Option<&'static SentenceType> {
    const FIELDS: &[Field] = &[
        angle("course").alternative(),
        angle("course_magnetic").alternative(),
        measure("speed", Knots).alternative(),
        measure("speed_kmh", KilometresPerHour).alternative(),
    ];
    static BARE: SentenceType =
        entry("VTG", "Course and speed over ground", Urgency::Position, FIELDS);
    let is_bare = vtg.field(2) != Some(b"T") && vtg.fields().count() == 4;
    Some(if is_bare { &BARE } else { usual })
}
