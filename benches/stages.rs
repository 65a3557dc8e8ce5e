//! The whole engine, without I/O: with no stage, with each stage, and with a typical chain.

mod boat;

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nmeamux_engine::testing::{START, Simulation};
use nmeamux_engine::{Now, Origin, Outbox, SenderId, Time};

fn stages(criterion: &mut Criterion) {
    let tenths: Vec<_> = (0..600).map(|tick| boat::tenth(tick, 40)).collect();
    let mut group = criterion.benchmark_group("engine");
    group.throughput(Throughput::Elements(tenths.iter().map(Vec::len).sum::<usize>() as u64));
    let reads: Vec<_> = tenths.iter().map(|lines| lines.concat()).collect();
    let singles = boat::STAGES.iter().map(|line| (*line, std::slice::from_ref(line)));
    for (name, lines) in
        [("no stage", &[][..]), ("typical chain", &boat::TYPICAL_CHAIN)].into_iter().chain(singles)
    {
        let mut simulation = Simulation::new(lines);
        let origin = Origin { port: simulation.port("a"), sender: SenderId::SOLE };
        let (engine, mut outbox, mut time) =
            (&mut simulation.engine, Outbox::default(), Time::ZERO);
        group.bench_function(name, |bencher| {
            bencher.iter(|| {
                for read in &reads {
                    time = time + Duration::from_millis(100);
                    engine.handle_input(origin, read.as_bytes(), Now { time, utc: Some(START) });
                    while engine.poll_output(&mut outbox).is_some() {
                        black_box(outbox.bytes());
                    }
                }
            });
        });
    }
}

criterion_group!(benches, stages);
criterion_main!(benches);
