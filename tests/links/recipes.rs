//! The recipes in config/, with ptys for their devices.

use std::time::Duration;

use crate::support::{Hub, Lines, Terminal, checked, eventually, in_repository};

const FIX: &str = "RMC,091500.00,A,5742.1234,N,01148.1234,E,5.4,71.0,140825,,,A";
const OTHER_FIX: &str = "RMC,091500.00,A,5742.1240,N,01148.1229,E,5.3,70.0,140825,,,A";
const NO_FIX: &str = "RMC,091500.00,V,,,,,,,140825,,,N";

/// Starts a recipe whose devices are `/dev/ttyUSB0` and the next ones.
fn start<const DEVICES: usize>(name: &str) -> (Hub, [Terminal; DEVICES]) {
    let devices = std::array::from_fn(|_| Terminal::new());
    let mut config = std::fs::read_to_string(in_repository(&format!("config/{name}"))).unwrap();
    for (number, device) in devices.iter().enumerate() {
        config = config.replace(&format!("/dev/ttyUSB{number}"), device.path.to_str().unwrap());
    }
    (Hub::start(&config.replace(":10110", ":0").replace("back=10s", "back=1s")), devices)
}

/// Repeats `say` until `listener` hears a line that holds `text`, and gives that line.
#[track_caller]
fn hears(listener: &mut Lines, text: &str, mut say: impl FnMut()) -> String {
    eventually(text, || {
        say();
        let mut lines = std::iter::from_fn(|| listener.line_within(Duration::from_millis(200)));
        lines.find(|line| line.contains(text))
    })
}

#[test]
fn an_old_radio_gets_a_plain_position_and_its_calls_reach_the_plotter() {
    let (hub, [mut gnss, mut vhf]) = start("vhf-radio.toml");
    let mut plotter = hub.connect("plotter");
    let modern = "$GNRMC,091500.00,A,5742.12340000,N,01148.12340000,E,5.400,71.00,140825,,,A,V";
    let heard = hears(&mut vhf.wire, "$", || {
        gnss.wire.send(&checked("$GNVTG,71.0,T,,M,5.4,N,10.0,K,A"));
        gnss.wire.send(&checked(modern));
    });
    assert!(heard.starts_with("$GPRMC,") && heard.contains(",A*") && heard.len() <= 80, "{heard}");
    let call = checked("$CDDSC,12,2650000010,12,05,00,0574201148,0915,,,S,");
    hears(&mut plotter, &call, || vhf.wire.send(&call));
}

#[test]
fn the_pilot_follows_the_laptop_while_that_steers() {
    let (hub, [_instruments, mut plotter, mut pilot]) = start("autopilot.toml");
    let mut laptop = hub.connect("laptop");
    let to = |mark: &str| checked(&format!("$ECAPB,A,A,0.05,R,N,V,V,212,T,{mark},212,T,212,T"));
    hears(&mut pilot.wire, "HOME", || plotter.wire.send(&to("HOME")));
    hears(&mut pilot.wire, "VINGA", || {
        plotter.wire.send(&to("HOME"));
        laptop.send(&to("VINGA"));
    });
    hears(&mut pilot.wire, "SKAGEN", || plotter.wire.send(&to("SKAGEN")));
    hub.await_log(&["failover APB,RMB,XTE: switched from `plotter` to `laptop`"]);
    hub.await_log(&["WARN", "`laptop` is silent; switched to `plotter`"]);
}

#[test]
fn the_backup_receiver_stands_in_while_the_main_one_has_no_fix() {
    let (hub, [mut main, mut backup, _instruments]) = start("two-gnss.toml");
    let mut plotter = hub.connect("plotter");
    for (of_main, of_backup, expected) in [
        (FIX, OTHER_FIX, format!("$GN{FIX}")),
        (NO_FIX, OTHER_FIX, format!("$GP{OTHER_FIX}")),
        (FIX, OTHER_FIX, format!("$GN{FIX}")),
        (NO_FIX, NO_FIX, format!("$GN{NO_FIX}")),
    ] {
        hears(&mut plotter, &expected, || {
            main.wire.send(&checked(&format!("$GN{of_main}")));
            backup.wire.send(&checked(&format!("$GP{of_backup}")));
        });
    }
    hub.await_log(&["`main` has no valid data; switched to `backup`"]);
    hub.await_log(&["switched from `backup` to `main`"]);
}
