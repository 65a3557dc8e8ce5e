//! The stages that a filter becomes, against its rules read plainly.

use nmeamux_engine::testing::Simulation;
use toml::de::DeTable;

const INPUTS: [&str; 3] = ["a", "b", "c"];
const ADDRESSES: [&str; 9] =
    ["GPRMC", "GNRMC", "GPGGA", "PGRMC", "PGRMC1", "PUBX", "PUBX0", "HEHDT", "CDDSC"];
const MATCHES: [&str; 12] = [
    "all", "*****", "G", "GP***", "**RMC", "*G", "GPRMC", "PGRMC", "PUBX", "PUBX,", "****C", "H*H",
];

struct Rule {
    sign: char,
    text: &'static str,
    source: Option<&'static str>,
    seconds: u64,
    last_passed: Option<u64>,
}

impl Rule {
    fn random(random: &mut fastrand::Rng) -> Self {
        Self {
            sign: random.choice(['+', '-', '~']).unwrap(),
            text: random.choice(MATCHES).unwrap(),
            source: random.choice(INPUTS).filter(|_| random.bool()),
            seconds: random.u64(..3),
            last_passed: None,
        }
    }

    fn written(&self) -> String {
        let source =
            self.source.map(|name| format!("%{}", name.to_uppercase())).unwrap_or_default();
        let seconds = if self.sign == '~' { format!("/{}", self.seconds) } else { String::new() };
        format!("{}{}{source}{seconds}", self.sign, self.text)
    }

    /// Whether it passes `line`, if it matches it.
    fn decide(&mut self, input: &str, line: &str, ms: u64) -> Option<bool> {
        let mut pairs = self.text.chars().zip(line.chars().skip(1));
        let matches = self.text == "all" || pairs.all(|(want, got)| want == '*' || want == got);
        if !matches || self.source.is_some_and(|source| source != input) {
            return None;
        }
        let is_due = self.last_passed.is_none_or(|last| ms - last >= self.seconds * 1000);
        if is_due {
            self.last_passed = Some(ms);
        }
        Some(self.sign == '+' || self.sign == '~' && is_due)
    }
}

fn hub_for(filter: &str) -> Simulation {
    let inputs = INPUTS.map(|name| format!("[udp]\nname={name}\ndirection=in\n")).concat();
    let kplex = format!("{inputs}[file]\ndirection=out\nofilter={filter}\n");
    let config = nmeamux::kplex::import(kplex.as_bytes()).unwrap().config;
    let table = DeTable::parse(&config).unwrap().into_inner();
    let stages = table["ports"].get_ref().get("file").unwrap().get_ref().get("outgoing");
    let stages = stages.into_iter().flat_map(|list| list.get_ref().as_array().unwrap().iter());
    Simulation::new(&stages.map(|line| line.get_ref().as_str().unwrap()).collect::<Vec<_>>())
}

#[test]
fn random_filters_pass_what_their_first_matching_rule_does() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..400 {
        let mut rules: Vec<_> =
            (0..random.usize(1..8)).map(|_| Rule::random(&mut random)).collect();
        let filter = rules.iter().map(Rule::written).collect::<Vec<_>>().join(":");
        let mut hub = hub_for(&filter);
        for ms in (0..5000).step_by(50) {
            let input = random.choice(INPUTS).unwrap();
            let line = format!("${},1", random.choice(ADDRESSES).unwrap());
            let passes = rules.iter_mut().find_map(|rule| rule.decide(input, &line, ms));
            hub.send(input, &line);
            let heard = !hub.take().is_empty();
            assert_eq!(heard, passes != Some(false), "{filter}: {line} from {input} at {ms} ms");
            hub.wait_ms(50);
        }
    }
}
