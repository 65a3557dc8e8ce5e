//! The report agrees with what a listener measures.

use std::time::Duration;

use nmeamux_engine::schedule::LinkPlan;
use nmeamux_engine::testing::{Simulation, checked};

use crate::boat::*;
use crate::listener::*;

fn is_near(reported: f64, measured: f64) -> bool {
    (reported / measured - 1.0).abs() < 0.07
}

#[test]
fn rates_and_ages_are_those_on_the_wire() {
    let boat = busy_boat(120.0, 1);
    let run = play(&boat, LinkPlan { reports_whole_run: true, ..LinkPlan::new(480.0) });
    let report = &run.report;
    assert!(report.is_overloaded && is_near(report.offered, boat.bytes_per_second()));
    assert!(is_near(report.busy, run.busy));
    assert!(is_near(report.streams.iter().map(|row| row.share).sum(), run.busy));
    for (label, class, stream, rate_in) in
        [("HCHDT", "heading", "heading", 10.0), ("IIMWV R", "instrument", "apparent", 2.0)]
    {
        let row = report.streams.iter().find(|row| row.label == label).unwrap();
        assert_eq!((row.class, row.source.as_str()), (class, "a"));
        assert!(
            is_near(row.rate_in, rate_in) && is_near(row.rate_out, run.rate(stream)),
            "{row:?}"
        );
        assert!(is_near(row.mean_age.unwrap().as_secs_f64(), run.age(stream).0), "{row:?}");
    }
    let table = report.to_string();
    assert!(table.lines().next().unwrap().ends_with("overloaded"), "{table}");
    assert_eq!(table.lines().count(), report.streams.len() + 2);
}

#[test]
fn a_live_report_forgets_what_is_over() {
    let mut simulation = Simulation::try_new(&[], Some(LinkPlan::new(480.0))).unwrap();
    for n in 0..500 {
        simulation.send("a", &checked(&rmc(n)));
        simulation.wait_ms(50);
    }
    let report = output_of(simulation.report()).1;
    assert!(report.is_overloaded && is_near(report.streams[0].rate_in, 20.0));
    simulation.wait_ms(30_000);
    let report = output_of(simulation.report()).1;
    assert!(!report.is_overloaded && report.offered == 0.0 && report.busy == 0.0);
    assert!(report.streams[0].age >= Some(Duration::from_secs(30)));
    simulation.wait_ms(60_000);
    assert!(output_of(simulation.report()).1.streams.is_empty());
}

#[test]
fn streams_of_one_port_and_address_are_named_by_their_stn_or_device() {
    let mut simulation = Simulation::try_new(&[], Some(LinkPlan::new(480.0))).unwrap();
    for prefix in ["\\s:mast*42\\", "$SDSTN,01*73\r\n", ""] {
        simulation.send("a", &format!("{prefix}$HEHDT,213.4,T*2B"));
    }
    let streams = output_of(simulation.report()).1.streams;
    let labels: Vec<_> = streams.iter().map(|row| &row.label).collect();
    assert_eq!(labels, ["HEHDT", "HEHDT STN 01", "HEHDT mast"]);
}
