//! `nmeamux tap`.

use crate::failure::Failure;

#[derive(clap::Args, Debug)]
pub(crate) struct Args {}

pub(super) fn run(_: Args) -> Result<(), Failure> {
    Err(Failure::usage("this command is not built yet"))
}
