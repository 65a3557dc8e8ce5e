//! What a sentence costs on its way through a paced output, from bytes in to bytes out.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use nmeamux_engine::schedule::LinkPlan;
use nmeamux_engine::testing::Simulation;
use nmeamux_engine::{Origin, Outbox, SenderId, Time};

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../crates/engine/tests/links/boat.rs"]
mod boat;

use boat::{Traffic, ais, busy_boat};

const SECONDS: f64 = 100.0;

/// Plays `traffic` again and again through one engine, in simulated time.
fn measure(criterion: &mut Criterion, name: &str, traffic: &Traffic, link: Option<LinkPlan>) {
    let reads: Vec<_> = (traffic.in_order().iter())
        .map(|said| (Duration::from_secs_f64(said.at), said.lines.join("\r\n") + "\r\n"))
        .collect();
    let sentences = traffic.said.iter().map(|said| said.lines.len() as u64).sum();
    let mut simulation = Simulation::try_new(&[], link).expect("there are no stages to be wrong");
    let origin = Origin { port: simulation.port("a"), sender: SenderId::SOLE };
    let (engine, mut outbox, mut start) = (&mut simulation.engine, Outbox::default(), Time::ZERO);
    let mut play = || {
        for (at, text) in &reads {
            let now = start + *at;
            while let Some(due) = engine.poll_timeout().filter(|&due| due < now) {
                engine.handle_timeout(due.into());
                while engine.poll_output(black_box(&mut outbox)).is_some() {}
            }
            engine.handle_input(origin, text.as_bytes(), now.into());
            while engine.poll_output(black_box(&mut outbox)).is_some() {}
        }
        start = start + Duration::from_secs_f64(SECONDS);
    };
    let mut group = criterion.benchmark_group("scheduler");
    group.throughput(Throughput::Elements(sentences)).sample_size(20);
    group.bench_function(name, |bencher| bencher.iter(&mut play));
}

fn scheduler(criterion: &mut Criterion) {
    let at = |baud: f64| Some(LinkPlan::new(baud / 10.0));
    let boat = busy_boat(SECONDS, 1);
    measure(criterion, "boat, not paced", &boat, None);
    measure(criterion, "boat, below capacity", &boat, at(115_200.0));
    measure(criterion, "boat, overloaded", &boat, at(4800.0));
    for vessels in [100, 1000, 10_000, 100_000] {
        let mut harbour = Traffic::lasting(SECONDS);
        harbour.every("AIS", (0.0, 0.001), |n| ais(1, 200_000_000 + n % vessels, n));
        measure(criterion, &format!("{vessels} vessels"), &harbour, at(4800.0));
    }
}

criterion_group!(benches, scheduler);
criterion_main!(benches);
