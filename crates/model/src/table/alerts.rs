//! Distress, alerts and text.

use super::vocabulary::*;

#[rustfmt::skip]
pub(super) const TYPES: &[SentenceType] = &[
    entry("DSC", "Digital selective call", Urgency::Alarm, &[
        integer("format").noting("12 is distress"),
        text("address").noting("the MMSI and a 0, or an area"),
        integer("category").noting("12 is distress"),
        integer("first_telecommand").noting("or the nature of distress"),
        integer("second_telecommand"),
        text("position").noting("or a channel"),
        text("time").noting("hhmm, or a telephone number"), text("distress_mmsi"),
        integer("distress_nature"),
        letter("acknowledgement", "R requested, B given, S neither"),
        letter("expansion", "E if a DSE follows"),
    ]),
    entry("DSE", "Expansion of a digital selective call", Urgency::Alarm, &[
        TOTAL, INDEX,
        letter("kind", "Q query, R reply, A automatic"),
        text("address").noting("the MMSI and a 0"),
        integer("code"), text("data"),
    ]).repeating("expansions", 4, 2, Length::Open).grouped(&[4]),
    entry("MOB", "Man overboard", Urgency::Alarm, &[
        text("emitter").key(),
        letter("status", "A active, M manual, T test, V not in use, E error"),
        time("activated"),
        integer("position_source"),
        DATE.noting("of the position"), TIME.noting("of the position"), LATITUDE, LONGITUDE, angle("course"),
        measure("speed", Knots), integer("mmsi"), integer("battery"),
    ]),
    entry("ALR", "Alarm state", Urgency::Alarm, &[
        TIME.noting("of the last change"),
        integer("alarm").key(), flag("active"), flag("acknowledged"), text("text").spare(1),
    ]),
    entry("ACK", "Alarm acknowledgement", Urgency::Alarm, &[integer("alarm").key()]),
    entry("ALF", "Alert", Urgency::Alarm, &[
        TOTAL, INDEX, SEQUENCE,
        TIME.noting("of the last change"),
        letter("category", "A, B or C"),
        letter("priority", "E emergency, A alarm, W warning, C caution"),
        text("state"), text("maker"), integer("alert").key(),
        integer("instance").key(),
        integer("revision"), integer("escalation"), text("text").spare(1),
    ]).grouped(&[3]),
    entry("ALC", "List of alerts", Urgency::Alarm, &[
        TOTAL, INDEX, SEQUENCE, integer("count"), text("maker"), integer("alert"),
        integer("instance"), integer("revision"),
    ]).repeating("alerts", 4, 4, Length::Open).grouped(&[3]),
    entry("ACN", "Alert command", Urgency::Alarm, &[]),
    entry("ARC", "Alert command refused", Urgency::Alarm, &[]),
    entry("ALA", "Detailed alarm condition", Urgency::Alarm, &[]),
    entry("AKD", "Detailed alarm acknowledgement", Urgency::Alarm, &[]),
    entry("FIR", "Fire detection", Urgency::Alarm, &[]),
    entry("HBT", "Heartbeat", Urgency::Alarm, &[
        number("interval").of(Seconds),
        STATUS, SEQUENCE,
    ]),
    entry("NRX", "NAVTEX message", Urgency::Alarm, &[]).grouped(&[3]),
    entry("SM1", "SafetyNET message to all ships", Urgency::Alarm, &[]),
    entry("SM2", "SafetyNET message to a coastal area", Urgency::Alarm, &[]),
    entry("SM3", "SafetyNET message to a circular area", Urgency::Alarm, &[]),
    entry("SM4", "SafetyNET message to a rectangular area", Urgency::Alarm, &[]),
    entry("SMB", "SafetyNET message body", Urgency::Alarm, &[]).grouped(&[3]),
    entry("RLM", "Return link message", Urgency::Alarm, &[]),
    entry("TXT", "Text", Urgency::Background, &[TOTAL, INDEX, integer("id").key(), text("text")])
    .grouped(&[3]),
    entry("TUT", "Text in other alphabets", Urgency::Background, &[])
    .grouped_by(Group { total: 2, radix: 16, id: &[1, 4] }),
];
