//! `plugin PATH`: hands messages to a loaded library.

mod calls;
mod options;
mod output;
mod stopwatch;

use std::time::Duration;

use nmeamux_plugin::Verdict as Answer;
use nmeamux_plugin::hosting::{Input, Instance, Library};

use self::calls::{Calls, Timer};
use self::stopwatch::Stopwatch;
use crate::stage::{Context, Stage, Verdict};
use crate::{DropReason, Message, Setup, StageError, StageLine, Time};

/// Finds and loads plugin libraries, which the engine cannot do itself.
pub trait PluginLoader {
    /// `name` is a path or a bare name, as the stage line has it.
    fn load(&self, name: &str) -> Result<LoadedPlugin, LoadError>;
}

pub struct LoadedPlugin {
    pub library: Library,
    /// Where it was found, for messages.
    pub file: String,
    /// Whether the latest load of the same name gave this same build.
    pub is_current: Box<dyn Fn() -> bool>,
    /// Real time since any fixed moment, by which slow calls are found.
    pub clock: fn() -> Duration,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; {cure}")]
pub struct LoadError {
    pub cause: String,
    pub cure: String,
}

struct Plugin {
    instance: Instance,
    calls: Calls,
    stopwatch: Stopwatch,
    on_error: Verdict,
    needs_time: bool,
    is_current: Box<dyn Fn() -> bool>,
}

pub(super) fn build(line: &mut StageLine, setup: Setup<'_>) -> Result<Box<dyn Stage>, StageError> {
    let name = line.word().ok_or_else(|| {
        line.error("`plugin` needs a path or a name", "write for example `plugin ./libmine.so`")
    })?;
    let drop = Verdict::Drop(DropReason::PluginFault);
    let on_error = line.choice("on-error", &[("pass", Verdict::Pass), ("drop", drop)])?;
    let loader =
        setup.plugins.ok_or_else(|| line.error("plugins cannot be loaded here", "leave it out"))?;
    let LoadedPlugin { library, file, is_current, clock } =
        loader.load(&name.text).map_err(|error| name.error(error.cause, error.cure))?;

    let given = options::take(line, &library, &name, &file)?;
    let pairs: Vec<_> = given.iter().map(|(key, value)| (*key, value.text.as_str())).collect();
    let mut calls = Calls::new(&library.name);
    let Some(instance) = Instance::create(&library, &pairs, &mut calls) else {
        let reason = calls.take_reason();
        let culprit = given.iter().find(|(key, _)| reason.starts_with(key));
        return Err(culprit.map_or(&name, |(_, value)| value).error(
            format!("{file} refused to start: {reason}"),
            format!("`nmeamux plugin info {file}` lists its options"),
        ));
    };
    Ok(Box::new(Plugin {
        instance,
        needs_time: library.uses_time() || calls.timer != Timer::Off,
        calls,
        stopwatch: Stopwatch::new(clock),
        on_error: on_error.unwrap_or(drop),
        is_current,
    }))
}

impl Plugin {
    #[cold]
    fn failed(&mut self, during: std::fmt::Arguments<'_>, context: &mut Context<'_>) {
        context.count_fault();
        let reason = self.calls.take_reason();
        tracing::warn!(plugin = %self.calls.plugin, "failed on {during}: {reason}");
        self.calls.emitted.clear_parts();
    }

    /// Counts the sentences that were refused in the last call, and gives whether there were any.
    fn count_refusals(&mut self, context: &mut Context<'_>) -> bool {
        let refused = std::mem::take(&mut self.calls.refused);
        (0..refused).for_each(|_| context.count_fault());
        refused > 0
    }

    /// Deals with every outcome but a plain pass.
    #[inline(never)]
    fn conclude(
        &mut self,
        answer: Option<Answer>,
        message: &mut Message,
        context: &mut Context<'_>,
    ) -> Verdict {
        let any_refused = self.count_refusals(context);
        let emitted = &mut self.calls.emitted;
        match answer {
            None => {
                self.failed(format_args!("{}", message.first()), context);
                self.on_error
            }
            Some(Answer::Replace) if !emitted.is_empty() => {
                output::replace(message, emitted, context);
                Verdict::Changed
            }
            Some(Answer::Replace) if any_refused => Verdict::Drop(DropReason::Malformed),
            Some(answer) => {
                output::add(emitted, context);
                if answer == Answer::Pass {
                    Verdict::Pass
                } else {
                    Verdict::Drop(DropReason::Filtered)
                }
            }
        }
    }
}

impl Stage for Plugin {
    fn process(&mut self, message: &mut Message, context: &mut Context<'_>) -> Verdict {
        let [first, rest @ ..] = message.parts() else { return Verdict::Pass };
        let input = Input {
            first: first.sentence().without_checksum(),
            rest: rest.iter().map(|part| part.sentence().without_checksum()),
            source: context.ports.name(message.origin.port),
            tag: &first.tag,
            time_ns: context.time().as_nanos(),
        };
        self.calls.begin(context.time());
        let started = self.stopwatch.start_sampled();
        let answer = self.instance.on_message(input, &mut self.calls);
        if let Some(started) = started {
            self.stopwatch.stop(started, &self.calls.plugin);
        }
        if answer == Some(Answer::Pass) && self.calls.emitted.is_empty() && self.calls.refused == 0
        {
            return Verdict::Pass;
        }
        self.conclude(answer, message, context)
    }

    fn deadline(&self) -> Option<Time> {
        self.calls.timer.deadline()
    }

    fn tick(&mut self, context: &mut Context<'_>) {
        self.calls.begin(context.time());
        if !self.calls.timer.advance(context.time()) {
            return;
        }
        let started = self.stopwatch.start();
        let worked = self.instance.on_tick(context.time().as_nanos(), &mut self.calls);
        self.stopwatch.stop(started, &self.calls.plugin);
        self.count_refusals(context);
        if !worked {
            self.failed(format_args!("a tick"), context);
        }
        output::add(&mut self.calls.emitted, context);
    }

    fn ticks(&self) -> bool {
        // Any call may start the timer.
        true
    }

    fn needs_time(&self) -> bool {
        self.needs_time
    }

    fn is_current(&self) -> bool {
        (self.is_current)()
    }
}
