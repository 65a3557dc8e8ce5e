use nmeamux_core::Sentence;
use nmeamux_engine::testing::{checked, through};
use nmeamux_model::numeric_field;

use crate::{bodies_through, payload, tagged};

const GGA: &str =
    "$GNGGA,101530.20,5030.12345678,N,00115.87654321,W,4,12,0.6,128.161,M,47.442,M,1.2,0133";

fn fitted(max: usize, bodies: &[&str]) -> Vec<String> {
    let heard = bodies_through(&format!("truncate max={max}"), bodies);
    assert!(heard.iter().all(|body| body.len() + "*hh".len() <= max), "{heard:?}");
    heard
}

#[test]
fn decimals_go_first_and_then_the_least_needed_fields() {
    for (max, expected) in [
        (89, GGA),
        (
            87,
            "$GNGGA,101530.20,5030.1234568,N,00115.8765432,W,4,12,0.6,128.161,M,47.442,M,1.2,0133",
        ),
        (80, "$GNGGA,101530.2,5030.12346,N,00115.87654,W,4,12,0.6,128.16,M,47.44,M,1.2,0133"),
        (76, "$GNGGA,101530.2,5030.1235,N,00115.8765,W,4,12,0.6,128.2,M,47.4,M,1.2,0133"),
        (72, "$GNGGA,101530.2,5030.1235,N,00115.8765,W,4,12,0.6,128.2,M,,M,1.2,0133"),
        (68, "$GNGGA,101530,5030.1235,N,00115.8765,W,4,12,0.6,128.2,M,,M,1,0133"),
        (62, "$GNGGA,101530,5030.1235,N,00115.8765,W,4,12,0.6,128.2,M,,,,"),
        (44, "$GNGGA,101530,5030.1235,N,00115.8765,W,4"),
        (39, "$GNGGA,101530.20"),
    ] {
        assert_eq!(fitted(max, &[GGA]), [expected], "{max}");
    }
}

#[test]
fn rounding_carries_wraps_and_never_moves_the_time_on() {
    let rmc = "$GNRMC,235959.999,A,5059.9999999,N,17959.9999999,W,9.96,359.96,150625,3.14,W,A";
    let expected = "$GNRMC,235959.9,A,5100.0000,N,18000.0000,W,10.0,0.0,150625,3.1,W,A";
    assert_eq!(fitted(expected.len() + 3, &[rmc]), [expected]);
    assert_eq!(fitted(expected.len() + 2, &[rmc]), [expected.replace("3.1,W", ",")]);
}

#[test]
fn at_every_width_each_value_is_right_to_its_last_decimal() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..40 {
        let mut decimals = || -> String {
            (0..9).map(|_| ['9', '9', '9', '0', '5', '4'][random.usize(..6)]).collect()
        };
        let [a, b, c, d] = [(); 4].map(|()| decimals());
        let gga =
            format!("$GNGGA,101530.20,5059.{a},S,00959.{b},W,4,12,0.6,-99.{c},M,-0.{d},M,1.2,0133");
        let whole = Sentence::parse(gga.as_bytes()).unwrap();
        for max in 42..100 {
            let body = &fitted(max, &[&gga])[0];
            let short = Sentence::parse(body.as_bytes()).unwrap();
            for (number, per_unit) in [(2, 60.0), (4, 60.0), (9, 1.0), (11, 1.0)] {
                let Some(value) = numeric_field(short, number) else { continue };
                let kept = body.split(',').nth(number).unwrap().split_once('.').unwrap().1.len();
                let error = (value - numeric_field(whole, number).unwrap()).abs() * per_unit;
                assert!(error <= 0.51 * 0.1f64.powi(kept as i32), "{gga} became {body}");
            }
        }
    }
}

#[test]
fn a_cut_leaves_no_value_without_its_meaning() {
    for (max, before, after) in [
        (24, "$PXYZA,1.23456,1.23456,1.23456", Some("$PXYZA,1.23456")),
        (12, "$PXYZA,1.23456,1.23456", None),
        (38, "$IIXDR,C,19.5,C,AIR,P,1.0132,B,BAROMETER", Some("$IIXDR,C,19.5,C,AIR")),
        (24, "$HCHDG,101.1,2.5,E,12.5,W", Some("$HCHDG,101.1,2.5,E")),
        (22, "$WIMWV,310.0,R,10.0,N,A", None),
        (42, "$GPGLL,5030.1234,N,00115.8765,W,101530,V", None),
        (44, "$GPGLL,5030.1234,N,00115.8765,W,101530,A,S", None),
        (
            44,
            "$GPGLL,5030.1234,N,00115.8765,W,101530,A,A",
            Some("$GPGLL,5030.1234,N,00115.8765,W,101530,A"),
        ),
        (30, "$RATTM,01,1.25,45.0,T,6.0,90.0,T,0.50,3.0,K,,T,", None),
        (30, "$PCDIN,01F112,0000A1B2,23,001027FF7FFF7FFD", None),
        (30, "$MXPGN,01F112,2823,FD7FFF7FFF271000", None),
        (18, "$STALK,20,01,3E,00", None),
        (18, "!PXYZA,1,1,,ABCDEF,0", None),
    ] {
        assert_eq!(fitted(max, &[before]), Vec::from_iter(after), "{before}");
    }
}

#[test]
fn else_decides_only_what_rounding_cannot_save() {
    let lines = [
        &format!("$PXYZA{}", ",1234567".repeat(12)),
        &format!("$PCDIN,1,2,3,{}", "F".repeat(80)),
        GGA,
    ];
    let short = &fitted(80, &[GGA])[0];
    assert_eq!(bodies_through("truncate else=drop", &lines), [short.as_str()]);
    assert_eq!(bodies_through("truncate else=pass", &lines), [lines[0], lines[1], short]);
}

#[test]
fn ais_is_split_with_new_counts_ids_and_fill_bits() {
    let text = payload(5, 235_000_001, 71);
    let single = format!("!AIVDM,1,1,,B,{text},2");
    let halves = |id| {
        [
            format!("!AIVDM,2,1,{id},B,{},0", &text[..60]),
            format!("!AIVDM,2,2,{id},B,{},2", &text[60..]),
        ]
    };
    assert_eq!(fitted(80, &[&single, &single]), [halves(0), halves(1)].concat());
    assert_eq!(fitted(80, &[&format!("{single},2")]), halves(0), "a maker's extra field");
    let [first, second] = halves(7);
    let thirds = [(1, 0..30, 0), (2, 30..60, 0), (3, 60..71, 2)]
        .map(|(index, range, fill)| format!("!AIVDM,3,{index},7,B,{},{fill}", &text[range]));
    assert_eq!(fitted(50, &[&first, &second]), thirds);
    assert_eq!(fitted(27, &[&single]), [""; 0], "a message has at most nine fragments");
    assert_eq!(fitted(50, &[&first]), [""; 0], "a fragment alone cannot be renumbered");
}

#[test]
fn new_parts_have_the_stn_and_a_right_tag_group() {
    let text = payload(8, 235_000_001, 100);
    let part = |counts, range: std::ops::Range<usize>| {
        checked(&format!("!AIVDM,{counts},4,A,{},0", &text[range]))
    };
    let stn = "$AISTN,03";
    let lines = [
        stn,
        &tagged("g:1-2-77,s:X,n:5", &part("2,1", 0..50)),
        stn,
        &tagged("g:2-2-77,n:6", &part("2,2", 50..100)),
    ];
    let expected = [
        ("g:1-3-77,s:X,n:5", "3,1", 0..40),
        ("g:2-3-77,n:6", "3,2", 40..80),
        ("g:3-3-77", "3,3", 80..100),
    ]
    .map(|(pairs, counts, range)| [stn.to_owned(), tagged(pairs, &part(counts, range))]);
    assert_eq!(through(&["truncate max=60", "tag"], &lines), expected.concat());
}

#[test]
fn a_route_keeps_every_waypoint_or_is_dropped() {
    let route = ["$GPRTE,2,1,c,R1,ALPHA,BRAVO,CHARLIE", "$GPRTE,2,2,c,R1,DELTA"];
    let split = ["$GPRTE,3,1,c,R1,ALPHA,BRAVO", "$GPRTE,3,2,c,R1,CHARLIE", "$GPRTE,3,3,c,R1,DELTA"];
    assert_eq!(fitted(30, &route), split);
    assert_eq!(fitted(30, &route[..1]), split[..2], "it still lacks a part");
    assert_eq!(fitted(25, &route), [""; 0]);
    let long = fitted(30, &[&format!("$GPRTE,1,1,c,R1{}", ",ALPHA".repeat(30))]);
    assert_eq!((long.len(), long[29].as_str()), (30, "$GPRTE,30,30,c,R1,ALPHA"));
}

#[test]
fn satellites_keep_their_signal_and_go_four_to_a_sentence() {
    let gsv = |counts, ids: std::ops::Range<u8>, signal| {
        let satellites: String = ids.map(|id| format!(",{id:02},45,100,40")).collect();
        format!("$GPGSV,{counts},08{satellites},{signal}")
    };
    let heard = fitted(80, &[&gsv("2,1", 1..7, 1), &gsv("2,2", 7..9, 8)]);
    assert_eq!(heard, [gsv("3,1", 1..5, 1), gsv("3,2", 5..7, 1), gsv("3,3", 7..9, 8)]);
    assert_eq!(fitted(45, &[&gsv("1,1", 1..5, 1)]), [gsv("2,1", 1..3, 1), gsv("2,2", 3..5, 1)]);
}
