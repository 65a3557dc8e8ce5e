//! The `nmeamux` program.

fn main() -> std::process::ExitCode {
    nmeamux::main()
}
