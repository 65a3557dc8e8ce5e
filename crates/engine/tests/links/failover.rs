//! The `failover` stage.

use nmeamux_engine::testing::{Simulation, checked, refusal};

const FIX: &[&str] = &[
    "RMC,091500,A,5742.0,N,01148.0,E,5.4,71.0,140825,,",
    "GGA,091500,5742.0,N,01148.0,E,1,08,0.9,3.4,M,38.2,M,,",
    "VTG,71.0,T,,M,5.4,N,10.0,K",
];
/// An old VTG has no status, and goes on with its last values.
const NO_FIX: &[&str] = &["RMC,091500,V,,,,,,,140825,,", "GGA,091500,,,,,0,00,,,M,,M,,", FIX[2]];
const SILENT: &[&str] = &[];
const APB: &str = "APB,A,A,0.05,R,N,V,V,212.0,T,VINGA,212.0,T,212.0,T";
const RMB: &str = "RMB,A,0.05,R,HOME,VINGA,5738.0,N,01136.0,E,4.2,212.0,5.1,V";

/// Inputs `a`, `b` and `c` send as talkers `GA`, `GB` and `GC`, once a second.
struct Hub(Simulation);

impl Hub {
    fn new(stage: &str) -> Self {
        Self(Simulation::new(&[stage]))
    }

    /// Gives a word for each second, with the input's letter for each sentence that passed.
    fn run(&mut self, seconds: usize, bursts: [&[&str]; 3]) -> String {
        let mut second = || {
            for (port, burst) in ["a", "b", "c"].into_iter().zip(bursts) {
                let second = self.0.now().time.as_nanos() / 1_000_000_000;
                for body in burst {
                    let body = body.replace("091500", &format!("0915{second:02}"));
                    self.0.send(port, &checked(&format!("$G{}{body}", port.to_uppercase())));
                }
                self.0.wait_ms(100);
            }
            self.0.wait_ms(700);
            let passed: String = self.0.take().iter().map(|line| &line[2..3]).collect();
            if passed.is_empty() { "-".to_owned() } else { passed.to_lowercase() }
        };
        (0..seconds).map(|_| second()).collect::<Vec<_>>().join(" ")
    }
}

fn receivers() -> Hub {
    let mut hub = Hub::new("failover RMC,GGA,VTG order=a,b,c after=3s back=4s");
    assert_eq!(hub.run(4, [FIX; 3]), "aaa aaa aaa aaa");
    hub
}

#[test]
fn a_silent_source_loses_its_place_and_must_earn_it_back() {
    let mut hub = receivers();
    assert_eq!(hub.run(4, [SILENT, FIX, FIX]), "- - bbb bbb");
    assert_eq!(hub.run(4, [SILENT, SILENT, FIX]), "- - ccc ccc");
    assert_eq!(hub.run(6, [FIX; 3]), "ccc ccc ccc ccc aaa aaa");
}

#[test]
fn a_receiver_that_talks_without_a_fix_loses_its_place_unheard() {
    assert_eq!(receivers().run(4, [NO_FIX, FIX, FIX]), "- - bbb bbb");
    assert_eq!(receivers().run(4, [&FIX[2..], NO_FIX, FIX]), "a a accc ccc");
}

#[test]
fn dead_reckoning_is_no_fix() {
    let (rmc, gga) = (FIX[0].to_owned() + ",E", FIX[1].replace(",1,08,", ",6,00,"));
    for reckoned in [[&rmc, FIX[1], FIX[2]], [FIX[0], &gga, FIX[2]]] {
        assert!(receivers().run(5, [&reckoned, FIX, FIX]).ends_with("bbb"));
    }
}

#[test]
fn a_moments_fault_causes_no_switch_and_a_shaky_source_does_not_come_back() {
    let mut hub = receivers();
    assert_eq!(hub.run(1, [NO_FIX, FIX, FIX]), "-");
    assert_eq!(hub.run(2, [FIX; 3]), "aaa aaa");
    hub.run(4, [NO_FIX, FIX, FIX]);
    for _ in 0..5 {
        assert_eq!(hub.run(3, [FIX; 3]), "bbb bbb bbb");
        assert_eq!(hub.run(1, [NO_FIX, FIX, FIX]), "bbb");
    }
}

#[test]
fn a_receiver_at_anchor_keeps_its_place() {
    let still = [FIX[0], FIX[1], "VTG,,T,,M,,N,,K"];
    assert_eq!(receivers().run(5, [&still, FIX, FIX]), "aaa aaa aaa aaa aaa");
}

#[test]
fn with_no_valid_source_the_first_that_talks_is_heard() {
    let mut hub = receivers();
    assert_eq!(hub.run(5, [NO_FIX; 3]), "- aaa aaa aaa aaa");
    assert_eq!(hub.run(4, [SILENT, NO_FIX, NO_FIX]), "- - bbb bbb");
    // The first fix needs no proving, since there is nothing better.
    assert!(hub.run(2, [SILENT, NO_FIX, FIX]).ends_with("cc ccc"));
}

#[test]
fn at_the_start_the_best_source_takes_over_at_once() {
    let mut hub = Hub::new("failover RMC,GGA,VTG order=b,a");
    assert_eq!(hub.run(2, [FIX, FIX, SILENT]), "aaabbb bbb");
}

#[test]
fn other_inputs_and_other_types_pass() {
    let mut hub = Hub::new("failover RMC order=a,b");
    assert_eq!(hub.run(2, [FIX; 3]), "aaabbccc aaabbccc");
}

#[test]
fn a_laptop_has_the_pilot_while_it_steers_and_types_never_mix() {
    let mut hub = Hub::new("failover APB,RMB,XTE order=a,b after=2s back=1s");
    let plotter = [APB, RMB];
    assert_eq!(hub.run(3, [SILENT, &plotter, SILENT]), "bb bb bb");
    assert_eq!(hub.run(6, [&[APB], &plotter, SILENT]), "bb a a a a a");
    assert_eq!(hub.run(3, [SILENT, &plotter, SILENT]), "- bb bb");
}

#[test]
fn fill_takes_only_a_type_that_is_never_sent_and_only_from_a_valid_source() {
    let mut hub = Hub::new("failover RMC,GGA,VTG order=a,b,c fill=true");
    assert_eq!(hub.run(5, [&FIX[..2], FIX, FIX]), "aa aa aa aab aab");
    assert_eq!(hub.run(2, [&FIX[..2], NO_FIX, FIX]), "aac aac");
    assert_eq!(hub.run(1, [FIX; 3]), "aaa");
    assert_eq!(hub.run(5, [&FIX[..2], FIX, FIX]), "aa aa aa aa aa");
}

#[test]
fn each_backup_can_have_its_own_delay() {
    let mut hub = Hub::new("failover order=a,b,c after=2s,4s back=0s except=GGA,VTG");
    let one = &FIX[..1];
    assert_eq!(hub.run(1, [one; 3]), "a");
    assert_eq!(hub.run(5, [SILENT, SILENT, one]), "- - - c c");
    assert_eq!(hub.run(2, [SILENT, one, one]), "b b");
}

#[test]
fn a_wrong_line_says_what_to_write() {
    for (line, expected) in [
        ("failover RMC", "needs `order`"),
        ("failover RMC order=a", "two inputs or more"),
        ("failover RMC order=a,A", "twice"),
        ("failover RMC order=a,out", "only sends"),
        ("failover RMC order=a,nowhere", "no port is named `nowhere`"),
        ("failover RMC order=a,b after=3", "with its unit"),
        ("failover RMC order=a,b after=0s", "longer than"),
        ("failover RMC order=a,b after=1s,2s", "one for each backup"),
    ] {
        let error = refusal(line).to_string();
        assert!(error.contains(expected), "{line}: {error}");
    }
}
