//! A real Mosquitto, on the loopback of a namespace, so that its port is free at every restart.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use tempfile::TempDir;

use super::Program;
use crate::support::{Hub, Lines, Namespace, eventually};

pub(super) const PORT: &str = "[ports.broker]\nmqtt = 'mqtt://127.0.0.1'\n";
pub(super) const CONNECTED: &[&str] = &["connected to mqtt"];
const MONITOR: &str = "127.0.0.1:0";

pub(super) struct Broker {
    process: Option<Program>,
    pub(super) machine: Namespace,
    pub(super) folder: TempDir,
}

impl Broker {
    /// One that is not running yet.
    pub(super) fn new() -> Self {
        Self { process: None, machine: Namespace::new(), folder: TempDir::new().unwrap() }
    }

    pub(super) fn running() -> Self {
        let mut broker = Self::new();
        broker.start();
        broker
    }

    /// Starts it for anybody, with the sessions that it had.
    pub(super) fn start(&mut self) {
        self.start_with("allow_anonymous true");
    }

    pub(super) fn start_with(&mut self, settings: &str) {
        let usual =
            "user root\npersistence true\nmax_queued_messages 1000000\nlistener 1883 127.0.0.1";
        self.write("mosquitto.conf", &format!("{usual}\n{settings}\n"));
        let mut command = self.command("mosquitto -c mosquitto.conf");
        self.process = Some(self.machine.within(|| {
            let process = Program::start(command.stderr(Stdio::null()));
            eventually("the broker", || TcpStream::connect("127.0.0.1:1883").ok());
            process
        }));
    }

    pub(super) fn signal(&self, signal: Signal) {
        kill(Pid::from_raw(self.process.as_ref().unwrap().0.id() as i32), signal).unwrap();
    }

    /// SIGTERM lets it save its sessions, and SIGKILL does not.
    pub(super) fn stop(&mut self, signal: Signal) {
        self.signal(signal);
        self.process.take().unwrap().0.wait().unwrap();
    }

    pub(super) fn write(&self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
    }

    fn command(&self, words: &str) -> Command {
        let mut words = words.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.folder);
        command
    }

    /// Runs a command in the broker's folder and on its machine.
    #[track_caller]
    pub(super) fn run(&self, words: &str) {
        let output = self.machine.within(|| self.command(words).output());
        let output = output.unwrap_or_else(|error| panic!("this test needs `{words}`: {error}"));
        assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    }

    pub(super) fn publish(&self, topic: &str, payload: &str) {
        self.run(&format!("mosquitto_pub -h 127.0.0.1 -q 1 -t {topic} -m {payload}"));
    }

    /// Mosquitto's own subscriber. It prints a line with the topic, and then the payload.
    pub(super) fn watch(&self) -> (Program, Lines) {
        self.run("mosquitto_pub -h 127.0.0.1 -q 1 -r -t ready -m yes\r\n");
        let mut command = self.command("mosquitto_sub -h 127.0.0.1 -q 1 -t # -N -F %t\\r\\n%p");
        let mut watcher = self.machine.within(|| Program::start(command.stdout(Stdio::piped())));
        let mut lines = Lines::new(watcher.0.stdout.take().unwrap());
        lines.through("yes");
        (watcher, lines)
    }

    /// Starts a hub on the broker's machine, with a monitor.
    pub(super) fn hub(&self, config: &str) -> Hub {
        self.machine.hub(&format!("{config}\n[monitor]\nlisten = '{MONITOR}'"))
    }

    pub(super) fn connected_hub(&self, config: &str) -> Hub {
        let hub = self.hub(config);
        hub.await_log(CONNECTED);
        hub
    }

    /// Everything that a hub's monitor tells programs.
    pub(super) fn status(&self, hub: &Hub) -> serde_json::Value {
        let address = hub.address("monitor");
        let mut stream = self.machine.within(|| TcpStream::connect(address).unwrap());
        write!(stream, "GET /api/status HTTP/1.0\r\nHost: {address}\r\n\r\n").unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        serde_json::from_str(answer.split_once("\r\n\r\n").unwrap().1).unwrap()
    }

    /// Waits until the port `broker` has these counts, each named by its path in the status.
    #[track_caller]
    pub(super) fn await_counts(&self, hub: &Hub, counts: &[(&str, u64)]) {
        eventually(&format!("the counts {counts:?}"), || {
            let port = self.status(hub)["ports"]["broker"].take();
            let has =
                |(path, count): &(&str, u64)| port.pointer(path).is_some_and(|is| is == count);
            counts.iter().all(has).then_some(())
        })
    }
}
