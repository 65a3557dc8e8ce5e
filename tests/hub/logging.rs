//! The log's levels and forms.

use crate::support::{Outcome, heading, nmeamux};

fn log(arguments: &[&str], filter: Option<&str>) -> String {
    let mut command = nmeamux();
    command
        .args(["run", "--in", "stdio", "--out", "stdio"])
        .args(arguments)
        .envs(filter.map(|filter| ("RUST_LOG", filter)));
    let outcome = Outcome::of(&mut command, format!("{}\r\n", heading(1)).repeat(100));
    assert_eq!(outcome.lines().len(), 100);
    outcome.stderr
}

#[test]
fn all_being_well_there_is_one_line_for_each_port() {
    assert_eq!(log(&[], None).lines().count(), 2);
    assert_eq!(log(&[], Some("warn")), "");
}

#[test]
fn there_is_more_on_request() {
    assert!(
        log(&["-v"], None).contains("DEBUG") && log(&[], Some("nmeamux=debug")).contains("DEBUG")
    );
}

#[test]
fn json_lines_name_their_port() {
    let text = log(&["--log-format", "json"], None);
    let first: serde_json::Value = serde_json::from_str(text.lines().next().unwrap()).unwrap();
    assert_eq!(
        [&first["level"], &first["port"], &first["message"]],
        ["INFO", "stdio", "using standard input"]
    );
}
