//! Framing alone: bytes to checked sentences.

mod boat;

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nmeamux_core::{ChecksumMode, Framer};

fn framing(criterion: &mut Criterion) {
    let (clean, sentences) = boat::block();
    let prefixed = |prefix: &[u8]| {
        clean
            .split_inclusive(|&byte| byte == b'\n')
            .flat_map(|line| [prefix, line].concat())
            .collect()
    };
    let cases: [(&str, Vec<u8>, usize); 4] = [
        ("clean", clean.clone(), usize::MAX),
        ("tagged", prefixed(b"\\s:HE0007,c:1750000000*35\\"), usize::MAX),
        ("timestamped", prefixed(b"2025-06-15T10:15:30.123Z "), usize::MAX),
        ("in-reads-of-8-bytes", clean.clone(), 8),
    ];
    let mut group = criterion.benchmark_group("framing");
    group.throughput(Throughput::Elements(sentences));
    for (name, bytes, read) in cases {
        let mut framer = Framer::new(ChecksumMode::Optional);
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                for chunk in bytes.chunks(read) {
                    framer.push(chunk, |frame| _ = black_box(frame));
                }
            });
        });
    }
}

criterion_group!(benches, framing);
criterion_main!(benches);
