//! Runs a plugin in a unit test.

use std::time::Duration;

use crate::hosting::{Input, Instance, Level, Library, Services, check_emitted};
use crate::{Plugin, Verdict};

/// Runs a plugin through its C interface on a simulated clock, with no nmeamux.
///
/// Sentences come back without checksums. A call panics, and so fails the test, if the plugin
/// panics or emits something that nmeamux would refuse.
#[derive(Debug)]
pub struct Harness {
    instance: Instance,
    record: Record,
    source: String,
}

#[derive(Debug, Default)]
struct Record {
    now: Duration,
    interval: Duration,
    next_tick: Option<Duration>,
    emitted: Vec<String>,
    log: Vec<String>,
    failure: Option<String>,
}

impl Harness {
    /// Makes an instance from `(key, value)` options, or gives the reason why they are refused.
    pub fn new<P: Plugin>(options: &[(&str, &str)]) -> Result<Self, String> {
        let library = Library::of::<P>().map_err(|error| error.to_string())?;
        let is_declared = |name: &str| library.options.iter().any(|option| option.name == name);
        if let Some((name, _)) = options.iter().find(|(name, _)| !is_declared(name)) {
            return Err(format!("there is no option `{name}`"));
        }
        let mut record = Record::default();
        match Instance::create(&library, options, &mut record) {
            Some(instance) => Ok(Self { instance, record, source: "test".into() }),
            None => Err(record.failure.unwrap_or_default()),
        }
    }

    /// Names the port that later messages come from. At first it is `test`.
    pub fn set_source(&mut self, port: &str) {
        self.source = port.into();
    }

    /// Sends one message, and gives the sentences that leave the stage. A group is several
    /// lines. A TAG block may come first, and checksums are ignored.
    #[track_caller]
    pub fn send(&mut self, message: &str) -> Vec<String> {
        let tagged = message.strip_prefix('\\').and_then(|rest| rest.split_once('\\'));
        let (tag, lines) = tagged.unwrap_or(("", message));
        let sentences: Vec<&str> = lines.lines().map(without_checksum).collect();
        assert!(!sentences.is_empty(), "a message needs a sentence");
        let input = Input {
            sentences: sentences.iter().map(|sentence| sentence.as_bytes()),
            source: &self.source,
            tag: without_checksum(tag).as_bytes(),
            time_ns: self.record.now.as_nanos() as u64,
        };
        let verdict = self.instance.on_message(input, &mut self.record);
        let passed = sentences.into_iter().filter(|_| verdict == Some(Verdict::Pass));
        passed.map(String::from).chain(self.record.take_emitted()).collect()
    }

    /// Lets time pass, and gives what the ticks in it emitted.
    #[track_caller]
    pub fn advance(&mut self, time: Duration) -> Vec<String> {
        let end = self.record.now + time;
        let mut emitted = Vec::new();
        while let Some(due) = self.record.next_tick.filter(|due| *due <= end) {
            self.record.now = due;
            self.record.next_tick = Some(due + self.record.interval);
            self.instance.on_tick(due.as_nanos() as u64, &mut self.record);
            emitted.extend(self.record.take_emitted());
        }
        self.record.now = end;
        emitted
    }

    /// All that the plugin has logged.
    pub fn log(&self) -> &[String] {
        &self.record.log
    }
}

fn without_checksum(text: &str) -> &str {
    text.split_once('*').map_or(text, |(text, _)| text)
}

impl Record {
    #[track_caller]
    fn take_emitted(&mut self) -> Vec<String> {
        if let Some(reason) = self.failure.take() {
            panic!("the plugin {reason}");
        }
        std::mem::take(&mut self.emitted)
    }
}

impl Services for Record {
    fn emit(&mut self, sentence: &[u8]) -> bool {
        let checked = check_emitted(sentence, self.emitted.len());
        match checked {
            Ok(text) => self.emitted.push(String::from_utf8_lossy(text).into_owned()),
            Err(fault) => self.fail(&format!("emitted `{}`: {fault}", sentence.escape_ascii())),
        }
        checked.is_ok()
    }

    fn tick_every(&mut self, interval: Option<Duration>) {
        if self.interval != interval.unwrap_or_default() {
            self.interval = interval.unwrap_or_default();
            self.next_tick = interval.map(|interval| self.now + interval);
        }
    }

    fn log(&mut self, _level: Level, text: &str) {
        self.log.push(text.into());
    }

    fn fail(&mut self, reason: &str) {
        self.failure.get_or_insert_with(|| reason.into());
    }
}
