//! Logs for and about a plugin, without letting it flood the log.

use std::fmt::Arguments;
use std::time::Duration;

use nmeamux_plugin::hosting::Level;

use crate::Time;

const PERIOD: Duration = Duration::from_secs(60);
/// Lines in a period. A fault that repeats is known after a few; a plugin's author wants more.
const MOST_COMPLAINTS: u64 = 5;
const MOST_RELAYED: u64 = 60;
const LONGEST_TEXT: usize = 500;

pub(super) struct Journal {
    plugin: String,
    pub(super) now: Time,
    complaints: Allowance,
    relayed: Allowance,
}

#[derive(Default)]
struct Allowance {
    since: Time,
    asked: u64,
}

impl Allowance {
    /// Whether one more line may be written.
    fn take(&mut self, most: u64, now: Time, plugin: &str) -> bool {
        if now - self.since >= PERIOD {
            *self = Self { since: now, asked: 0 };
        }
        self.asked += 1;
        if self.asked == most + 1 {
            tracing::warn!(
                "plugin {plugin}: more lines like these are left out for up to a minute"
            );
        }
        self.asked <= most
    }
}

impl Journal {
    pub(super) fn new(plugin: &str) -> Self {
        let (complaints, relayed) = Default::default();
        Self { plugin: printable(plugin), now: Time::ZERO, complaints, relayed }
    }

    /// Reports something that the plugin did wrong.
    #[cold]
    pub(super) fn complain(&mut self, text: Arguments<'_>) {
        if self.complaints.take(MOST_COMPLAINTS, self.now, &self.plugin) {
            tracing::warn!("plugin {} {text}", self.plugin);
        }
    }

    /// Writes a line of the plugin's own.
    pub(super) fn relay(&mut self, level: Level, text: &str) {
        let plugin = &self.plugin;
        match level {
            // Whoever turns this level on wants all of it.
            Level::Debug => tracing::debug!("plugin {plugin}: {}", printable(text)),
            _ if !self.relayed.take(MOST_RELAYED, self.now, plugin) => {}
            Level::Info => tracing::info!("plugin {plugin}: {}", printable(text)),
            Level::Warn => tracing::warn!("plugin {plugin}: {}", printable(text)),
        }
    }
}

/// One line of bounded length, with nothing that a terminal would obey.
pub fn printable(text: &str) -> String {
    let characters = text.trim_end().chars().take(LONGEST_TEXT);
    characters.map(|c| if c.is_control() { ' ' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_allowance_comes_back_each_period() {
        let mut allowance = Allowance::default();
        let mut granted = |now| (0..100).filter(|_| allowance.take(5, now, "test")).count();
        assert_eq!(granted(Time::ZERO), 5);
        assert_eq!(granted(Time::ZERO + PERIOD / 2), 0);
        assert_eq!(granted(Time::ZERO + PERIOD), 5);
    }

    #[test]
    fn a_plugin_cannot_forge_log_lines() {
        assert_eq!(printable("a\nERROR \x1b[2Jb\n"), "a ERROR  [2Jb");
    }
}
