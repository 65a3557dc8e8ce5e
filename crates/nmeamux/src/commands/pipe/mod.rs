//! `nmeamux pipe`: files or stdin, through stages, to stdout.

mod data_time;
mod line;
mod wall_time;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use nmeamux_core::ChecksumMode;

use crate::config::parse_baud;
use crate::failure::{Failure, tell};
use crate::logs::Logs;
use line::Line;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {
    /// Logs to read, one after another; `-` or none is standard input
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A stage, such as 'deny GSV'. Repeat it for more
    #[arg(long = "stage", value_name = "STAGE")]
    stages: Vec<String>,
    /// `optional` drops a wrong checksum, `require` also a missing one, `ignore` neither
    #[arg(long, value_name = "MODE", default_value = "optional", ignore_case = true,
        value_parser = PossibleValuesParser::new(["optional", "require", "ignore"]).map(mode))]
    checksum: ChecksumMode,
    /// Write only what a listener at this speed would hear, and report on the wire's use
    #[arg(long, value_name = "N", value_parser = parse_baud)]
    baud: Option<u32>,
    /// Where timed stages and --baud take the time from
    #[arg(long, value_enum, default_value_t = Clock::Data, ignore_case = true)]
    clock: Clock,
}

#[derive(clap::ValueEnum, Clone, Copy, Debug)]
enum Clock {
    /// Log timestamps, TAG blocks or the sentences, so that a file always gives the same result
    Data,
    /// This machine's clock, for a live feed
    Wall,
}

fn mode(name: String) -> ChecksumMode {
    match name.to_ascii_lowercase().as_str() {
        "require" => ChecksumMode::Require,
        "ignore" => ChecksumMode::Ignore,
        _ => ChecksumMode::Optional,
    }
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let mut line = Line::new(&args.stages, args.checksum, args.baud)?;
    if args.files.is_empty() && io::stdin().is_terminal() {
        tell("reading sentences from the keyboard; end with Ctrl-D, or name a file");
    }
    let logs = Logs::new(&args.files, args.checksum);
    let outcome = match args.clock {
        Clock::Data => data_time::drive(logs, &mut line),
        Clock::Wall => wall_time::drive(logs, &mut line),
    }?;
    tell(&line.summary());
    Ok(outcome.map(drop)?)
}
