//! The traffic that every benchmark uses: a boat with 10 Hz GNSS and compass, instruments and AIS.

#![allow(dead_code, unreachable_pub, reason = "each benchmark uses its own part")]

use nmeamux_engine::testing::checked;

/// The stages of a typical hub.
pub const TYPICAL_CHAIN: [&str; 5] =
    ["deny GSV", "talker GN* to=GP", "truncate", "decimate interval=1s", "stn"];

/// A use of each built-in stage that has work to do on this traffic.
pub const STAGES: [&str; 20] = [
    "allow RMC,GGA,HDT",
    "deny GSV",
    "deny GGA where='quality<1'",
    "deny regex='^\\$..MWV,[^,]*,T'",
    "talker GN* to=GP",
    "truncate max=70",
    "decimate interval=1s",
    "limit DPT interval=5s",
    "stn",
    "tag source=port time=s",
    "checksum strip",
    "set DPT field=offset value=0.4",
    "replace APB regex=PIER with=QUAY",
    "dedupe within=200ms",
    "failover RMC,GGA,VTG order=a,b",
    "legacy",
    "convert MWV to=VWR",
    "true-wind",
    "rollover after=2019-04-07",
    "interpolate GGA,HDT trigger=DPT",
];

/// An AIS payload of this type and sender. What follows the header is filler.
pub fn ais_payload(kind: u8, mmsi: u32, characters: usize) -> String {
    let header = (u64::from(kind) << 32 | u64::from(mmsi)) << 4;
    let six =
        |at: usize| if at < 7 { (header >> (36 - 6 * at) & 63) as u8 } else { (at * 7 % 64) as u8 };
    (0..characters)
        .map(six)
        .map(|six| char::from(if six < 40 { six + 48 } else { six + 56 }))
        .collect()
}

/// What is said in one tenth of a second, with `vessels` AIS targets taking turns.
pub fn tenth(tick: usize, vessels: usize) -> Vec<String> {
    let (second, angle) = (tick / 10, format!("{}.{}", tick / 10 % 360, tick % 10));
    let time = format!(
        "{:02}{:02}{:02}.{}0",
        9 + second / 3600 % 12,
        second / 60 % 60,
        second % 60,
        tick % 10
    );
    let place = format!("5409.{0:05},N,01047.{0:05},E", tick % 100_000);
    let mmsi = 211_000_000 + (tick % vessels) as u32;
    let mut lines = vec![
        format!("$GNRMC,{time},A,{place},5.4,{angle},150625,,,A"),
        format!("$GNGGA,{time},{place},1,14,0.7,3.2,M,44.8,M,,"),
        format!("$GNVTG,{angle},T,,M,5.4,N,10.0,K,A"),
        format!("$HEHDT,{angle},T"),
        format!("!AIVDM,1,1,,B,{},0", ais_payload(1, mmsi, 28)),
    ];
    match tick % 10 {
        1 | 6 => lines
            .extend([format!("$WIMWV,{angle},R,16.3,N,A"), format!("$WIMWV,{angle},T,12.8,N,A")]),
        2 => lines.extend([
            format!("$SDDPT,{}.4,0.6", 8 + second % 30),
            format!("$VWVHW,{angle},T,,M,5.2,N,9.6,K"),
        ]),
        4 | 5 => {
            let (talker, first) = if tick % 10 == 4 { ("GP", 1) } else { ("GL", 65) };
            let view = |id: usize| format!(",{id:02},{:02},{:03},42", id % 80, second % 360);
            let part = |part: usize| {
                format!(
                    "${talker}GSV,3,{},12{}",
                    part + 1,
                    (0..4).map(|n| view(first + part * 4 + n)).collect::<String>()
                )
            };
            lines.extend((0..3).map(part));
        }
        7 => {
            let payload = ais_payload(5, mmsi, 71);
            lines.push(format!("!AIVDM,2,1,{},A,{},0", second % 10, &payload[..60]));
            lines.push(format!("!AIVDM,2,2,{},A,{},2", second % 10, &payload[60..]));
        }
        9 => lines.push(format!("$ECAPB,A,A,0.04,R,N,V,V,088.0,T,PIER,{angle},T,{angle},T,A")),
        _ => {}
    }
    lines.iter().map(|line| checked(line) + "\r\n").collect()
}

/// About a thousand sentences, and exactly how many.
pub fn block() -> (Vec<u8>, u64) {
    let lines: Vec<_> = (0..155).flat_map(|tick| tenth(tick, 40)).collect();
    (lines.concat().into_bytes(), lines.len() as u64)
}
