//! What a plugin that passes everything adds to routing: one input to one output, with no stage,
//! and then with a library in Rust and one in C, each built and loaded for real.
//!
//! The difference is smaller than a machine's drift between two separate measurements. So the three
//! take turns, batch by batch, and the figure is the median of the differences.

#![expect(unsafe_code, reason = "the plugin boundary")]

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use nmeamux_engine::stages::plugin::{LoadError, LoadedPlugin, PluginLoader};
use nmeamux_engine::testing::{Simulation, checked};
use nmeamux_engine::{Chain, Engine, Now, Origin, Outbox, OutputPlan, SenderId, Setup};
use nmeamux_plugin::abi;
use nmeamux_plugin::hosting::Library;

/// Sentences in a read: a receiver's burst, and a flood, which a route with no stage copies in runs.
const BATCHES: [usize; 2] = [20, 500];
const ROUNDS: usize = 10_000;
const CRATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../crates");

const SENTENCES: [&str; 4] = [
    "$GNRMC,120000.00,A,5000.0000,N,00100.0000,W,6.1,213.4,150625,,,A",
    "$GNGGA,120000.00,5000.0000,N,00100.0000,W,1,12,0.8,3.0,M,47.0,M,,",
    "$IIVHW,213.4,T,215.5,M,5.9,N,10.9,K",
    "$SDDPT,5.3,0.4",
];

struct Loader;

impl PluginLoader for Loader {
    fn load(&self, path: &str) -> Result<LoadedPlugin, LoadError> {
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        // SAFETY: the library is one of our own, and is never unloaded.
        let library = unsafe {
            let handle = Box::leak(Box::new(libloading::Library::new(path).unwrap()));
            Library::read(*handle.get::<*const abi::Descriptor>(abi::SYMBOL).unwrap()).unwrap()
        };
        let (file, is_current) = (path.to_owned(), Box::new(|| true));
        Ok(LoadedPlugin { library, file, is_current, clock: || START.elapsed() })
    }
}

/// Builds what `nmeamux plugin new` writes, and gives the folder that holds the libraries.
fn build_plugins() -> &'static Path {
    let built = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let run = |program: &str, options: &str, source: &str, output: &str| {
        let mut command = Command::new(program);
        command.args(options.split(' ')).arg(format!("{CRATES}/{source}")).args(["-o", output]);
        command.env("CPATH", format!("{CRATES}/plugin/include"));
        assert!(command.current_dir(built).status().unwrap().success());
    };
    let scaffold = |file| format!("nmeamux/src/commands/plugin/{file}");
    run("cc", "-O2 -shared -fPIC -xc", &scaffold("c/plugin.c.in"), "libin_c.so");
    let rust = "-Copt-level=3 --edition=2024 --crate-name";
    let sdk = format!("{rust} nmeamux_plugin --crate-type=rlib");
    run("rustc", &sdk, "plugin/src/lib.rs", "libnmeamux_plugin.rlib");
    // The names that `export_plugin!` reads are in the environment that cargo gave this program.
    let plugin = format!("{rust} in_rust --crate-type=cdylib -L. --extern nmeamux_plugin");
    run("rustc", &plugin, &scaffold("rust/lib.rs.in"), "libin_rust.so");
    built
}

struct Route {
    engine: Engine,
    origin: Origin,
    outbox: Outbox,
    now: Now,
}

impl Route {
    fn through(library: Option<PathBuf>) -> Self {
        let (ports, mut chain) = (Simulation::directory(), Chain::default());
        if let Some(library) = library {
            let line = format!("plugin '{}'", library.display());
            chain.push(&line, Setup { ports: &ports, plugins: Some(&Loader) }).unwrap();
        }
        Self {
            engine: Engine::new(Simulation::plan(chain, OutputPlan::default())),
            origin: Origin { port: ports.find("a").unwrap(), sender: SenderId::SOLE },
            outbox: Outbox::default(),
            now: Now::default(),
        }
    }

    /// Routes one batch, and gives the nanoseconds for each sentence.
    fn time(&mut self, batch: &[u8], sentences: usize) -> f64 {
        self.now.time = self.now.time + Duration::from_millis(100);
        let start = Instant::now();
        self.engine.handle_input(self.origin, batch, self.now);
        let port = self.engine.poll_output(&mut self.outbox).unwrap();
        self.engine.count_sent(port, self.outbox.sentences(), self.outbox.bytes().len());
        let taken = start.elapsed();
        assert_eq!(self.outbox.bytes(), batch);
        taken.as_nanos() as f64 / sentences as f64
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn main() {
    let built = build_plugins();
    BATCHES.into_iter().for_each(|sentences| measure(built, sentences));
}

fn measure(built: &Path, sentences: usize) {
    println!("{sentences} sentences a read");
    let batch: String =
        SENTENCES.iter().cycle().take(sentences).map(|s| checked(s) + "\r\n").collect();
    let mut routes = [None, Some("libin_c.so"), Some("libin_rust.so")]
        .map(|file| Route::through(file.map(|file| built.join(file))));
    let round = |_| routes.each_mut().map(|route| route.time(batch.as_bytes(), sentences));
    let rounds: Vec<_> = (0..ROUNDS).map(round).collect();

    let unfiltered = median(rounds.iter().map(|round| round[0]));
    println!("no stage     {unfiltered:6.1} ns a sentence");
    for (at, name) in [(1, "C plugin"), (2, "Rust plugin")] {
        let added = median(rounds.iter().map(|round| round[at] - round[0]));
        println!("{name:12} {added:+6.1} ns");
    }
    println!("budget       {:+6.1} ns", (unfiltered / 3.0).max(30.0));
}
