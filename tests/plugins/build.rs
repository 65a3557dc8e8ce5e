//! Builds plugins with the real compilers, and runs sentences through them.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::support::{Outcome, in_repository, nmeamux};

#[track_caller]
pub(crate) fn succeed(command: &mut Command) -> Outcome {
    let outcome = Outcome::of(command, "");
    assert_eq!(outcome.status, Some(0), "{command:?}:\n{}{}", outcome.stdout, outcome.stderr);
    outcome
}

pub(crate) fn cargo(folder: &Path, target: &Path, arguments: &[&str]) -> Outcome {
    let mut command = Command::new(env!("CARGO"));
    succeed(
        command
            .current_dir(folder)
            .args(arguments)
            .arg("--offline")
            .arg("--target-dir")
            .arg(target),
    )
}

/// Compiles a C file of the repository. A header beside it is used before the current one.
pub(crate) fn compile(source: &str, flags: &[&str], library: &Path) {
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror"]).args(flags);
    cc.arg("-I").arg(in_repository("crates/plugin/include"));
    succeed(cc.arg(in_repository(source)).arg("-o").arg(library));
}

/// A folder that holds `libunruly.so`, and the path of that.
pub(crate) fn unruly(flags: &[&str]) -> (TempDir, PathBuf) {
    let folder = TempDir::new().unwrap();
    let library = folder.path().canonicalize().unwrap().join("libunruly.so");
    compile("tests/plugins/unruly.c", flags, &library);
    (folder, library)
}

/// Runs `nmeamux pipe` with one stage, in `folder`.
pub(crate) fn pipe(folder: impl AsRef<Path>, stage: &str, lines: &[&str]) -> Outcome {
    let mut command = nmeamux();
    command.current_dir(folder).env_remove("NMEAMUX_PLUGIN_PATH").args(["pipe", "--stage", stage]);
    Outcome::of(&mut command, lines.join("\r\n") + "\r\n")
}
