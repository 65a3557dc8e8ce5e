//! Decoding beside the `nmea` crate, and the questions that routing asks of every sentence.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use nmeamux_core::Sentence;
use nmeamux_model::{decode, group_part, is_valid, lookup, stream_detail, urgency};

const SENTENCES: [(&str, &str); 4] = [
    ("RMC", "$GPRMC,101530.00,A,5030.1234,N,00115.8765,W,6.2,71.0,150625,,,A*76"),
    ("GGA", "$GPGGA,101530.00,5030.1234,N,00115.8765,W,1,09,0.9,12.1,M,47.4,M,,*46"),
    ("GSV", "$GPGSV,2,1,08,01,45,100,40,02,45,100,40,03,45,100,40,04,45,100,40*76"),
    ("MWV", "$WIMWV,310.0,R,10.0,N,A*10"),
];
const AIS: (&str, &str) = ("VDM", "!AIVDM,1,1,,A,13P7ETg=HCphn?5boq6oF4`RIK7m,0*42");

/// Both sides check the checksum and turn every field into a typed value.
fn decoding(criterion: &mut Criterion) {
    for (code, line) in SENTENCES {
        let mut group = criterion.benchmark_group(format!("decode/{code}"));
        group.bench_function("nmeamux", |bencher| {
            bencher.iter(|| {
                let sentence = Sentence::parse(black_box(line).as_bytes()).unwrap();
                for slot in decode(sentence).unwrap().slots() {
                    black_box(slot.value().unwrap());
                }
            });
        });
        group.bench_function("nmea", |bencher| {
            bencher.iter(|| nmea::parse_str(black_box(line)).unwrap());
        });
        group.finish();
    }
}

fn routing(criterion: &mut Criterion) {
    for (code, line) in [SENTENCES[0], AIS] {
        let sentence = Sentence::parse(line.as_bytes()).unwrap();
        let mut group = criterion.benchmark_group(format!("route/{code}"));
        group.bench_function("lookup", |it| it.iter(|| lookup(black_box(sentence).address())));
        group.bench_function("group_part", |it| it.iter(|| group_part(black_box(sentence))));
        group.bench_function("urgency", |it| it.iter(|| urgency(black_box(sentence))));
        group.bench_function("stream", |it| it.iter(|| stream_detail(black_box(sentence))));
        group.bench_function("is_valid", |it| it.iter(|| is_valid(black_box(sentence))));
        group.finish();
    }
}

criterion_group!(benches, decoding, routing);
criterion_main!(benches);
