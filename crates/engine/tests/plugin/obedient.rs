//! A plugin that is compiled in, and chains that can load it.

use std::cell::Cell;
use std::time::Duration;

use nmeamux_engine::stages::plugin::{LoadError, LoadedPlugin, PluginLoader};
use nmeamux_engine::testing::Simulation;
use nmeamux_engine::{Chain, Setup, StageError};
use nmeamux_plugin::hosting::Library;
use nmeamux_plugin::{Error, Host, Message, OptionSpec, Plugin, Verdict};

/// Does what each sentence's address tells it to. A field is a sentence to emit, with `#` for its
/// `$` and `;` for its commas.
struct Obedient {
    seen: u32,
}

impl Plugin for Obedient {
    const OPTIONS: &[OptionSpec] = &[OptionSpec::new(c"tick_ms", c"").or(c"0")];

    fn new(setup: &mut nmeamux_plugin::Setup) -> Result<Self, Error> {
        setup.tick_every(Duration::from_millis(setup.number("tick_ms", 0.0..)? as u64));
        Ok(Self { seen: 0 })
    }

    fn on_message(&mut self, message: &Message, host: &mut Host) -> Verdict {
        self.seen += 1;
        let sentence = message.first();
        if !sentence.address().starts_with('P') {
            message.sentences().for_each(|part| _ = host.emit_bytes(part.as_bytes()));
            return Verdict::Replace;
        }
        for field in (1..).map(|number| sentence.field(number)).take_while(|f| !f.is_empty()) {
            host.emit(field.replace('#', "$").replace(';', ","));
        }
        match sentence.address() {
            "PDROP" => return Verdict::Drop,
            "PSWAP" => return Verdict::Replace,
            "PANIC" => panic!("as told"),
            "PFLOOD" => (0..1000).for_each(|n| _ = host.emit(format_args!("$PMORE,{n}"))),
            "PTIMER" => host.tick_every(Duration::from_secs(1)),
            "PTELL" => {
                let (tag, time) = (message.tag("s").unwrap_or(""), message.time().as_millis());
                host.emit(format_args!("$PTOLD,{},{},{tag},{time}", self.seen, message.source()));
                return Verdict::Replace;
            }
            _ => {}
        }
        Verdict::Pass
    }

    fn on_tick(&mut self, time: Duration, host: &mut Host) {
        host.emit(format_args!("$PTICK,{}", time.as_millis()));
    }
}

thread_local!(pub(crate) static BUILD: Cell<u32> = const { Cell::new(0) });

struct Builtin;

impl PluginLoader for Builtin {
    fn load(&self, name: &str) -> Result<LoadedPlugin, LoadError> {
        let build = BUILD.get();
        Ok(LoadedPlugin {
            library: Library::of::<Obedient>().unwrap(),
            file: format!("/lib/{name}.so"),
            is_current: Box::new(move || BUILD.get() == build),
            clock: || Duration::ZERO,
        })
    }
}

pub(crate) fn chain(lines: &[&str]) -> Result<Chain, StageError> {
    let mut chain = Chain::default();
    for line in lines {
        chain.push(line, Setup { ports: &Simulation::directory(), plugins: Some(&Builtin) })?;
    }
    Ok(chain)
}
