//! A small hub with a stage in each of the three places.

use crate::support::{Hub, Lines, checked};

/// It ends in `[monitor]`, so that a test can add keys to that.
pub(crate) const CONFIG: &str = r#"
stages = ["deny VLW"]

[ports.sensors]
tcp-listen = "127.0.0.1:0"
direction = "in"
incoming = ["deny TXT"]

[ports.gnss]
tcp-listen = "127.0.0.1:0"
direction = "in"

[ports.plotter]
tcp-listen = "127.0.0.1:0"
from = ["sensors"]
outgoing = ["talker HE* to=II", "deny DBT"]

[ports.radio]
tcp-listen = "127.0.0.1:0"
baud = 4800

[monitor]
listen = "127.0.0.1:0"
"#;

pub(crate) const DEPTH: &str = "$SDDPT,12.5,0.4";
pub(crate) const DENIED_DEPTH: &str = "$SDDBT,41.0,f,12.5,M,6.8,F";

pub(crate) struct Boat {
    pub(crate) hub: Hub,
    pub(crate) sensors: Lines,
    pub(crate) plotter: Lines,
}

impl Boat {
    pub(crate) fn start() -> Self {
        Self::with(CONFIG)
    }

    pub(crate) fn with(config: &str) -> Self {
        let hub = Hub::start(config);
        Self { sensors: hub.connect("sensors"), plotter: hub.connect("plotter"), hub }
    }

    /// Sends these and then a water temperature, and waits until that has reached the plotter.
    pub(crate) fn route(&mut self, sentences: &[&str]) {
        let last = checked("$YXMTW,14.5,C");
        sentences.iter().for_each(|sentence| self.sensors.send(&checked(sentence)));
        self.sensors.send(&last);
        self.plotter.through(&last);
    }
}
