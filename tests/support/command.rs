//! Runs a command that ends by itself.

use std::io::Write;
use std::process::{Command, Stdio};

pub fn nmeamux() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_nmeamux"));
    command.env_remove("RUST_LOG").env_remove("JOURNAL_STREAM").env_remove("NOTIFY_SOCKET");
    command
}

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command, stdin: impl AsRef<[u8]>) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (mut pipe, bytes) = (child.stdin.take().unwrap(), stdin.as_ref().to_vec());
        std::thread::spawn(move || pipe.write_all(&bytes));
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code(),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }

    /// The lines of stdout, from a command that must have succeeded.
    #[track_caller]
    pub fn lines(&self) -> Vec<&str> {
        assert_eq!(self.status, Some(0), "{}", self.stderr);
        self.stdout.lines().collect()
    }

    /// Asserts the exit status, and that stderr has each of `words`.
    #[track_caller]
    pub fn assert_fails(&self, status: i32, words: &[&str]) {
        assert_eq!(self.status, Some(status), "{}", self.stderr);
        words.iter().for_each(|word| {
            assert!(self.stderr.contains(word), "no {word:?} in:\n{}", self.stderr)
        });
    }
}

pub fn run(arguments: &[&str], stdin: impl AsRef<[u8]>) -> Outcome {
    Outcome::of(nmeamux().args(arguments), stdin)
}

/// Runs `nmeamux check boat.toml` on `config`, in a folder of its own.
pub fn check(config: impl AsRef<[u8]>) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("boat.toml"), config).unwrap();
    Outcome::of(nmeamux().args(["check", "boat.toml"]).current_dir(&folder), "")
}
