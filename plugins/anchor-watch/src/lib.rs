//! An anchor watch: `plugin anchor-watch from=gnss radius=40`.

use std::collections::HashMap;
use std::time::Duration;

use nmeamux_plugin::{Error, Host, Message, OptionSpec, Plugin, Position, Setup, Verdict};

/// A watch that has gone blind must not say that all is well.
const FIX_LIFETIME: Duration = Duration::from_secs(15);

struct AnchorWatch {
    radius: f64,
    anchor: Option<Position>,
    /// For each port and address: when its last fix came, and how many metres from the anchor.
    fixes: HashMap<String, (Duration, f64)>,
}

impl Plugin for AnchorWatch {
    const OPTIONS: &[OptionSpec] = &[
        OptionSpec::new(c"radius", c"Metres that the boat may swing").or(c"50"),
        OptionSpec::new(c"lat", c"The anchor's degrees north; without it, the first fix"),
        OptionSpec::new(c"lon", c"The anchor's degrees east"),
        OptionSpec::new(c"every", c"Seconds between ALR sentences").or(c"5"),
    ];

    fn new(setup: &mut Setup) -> Result<Self, Error> {
        setup.tick_every(Duration::from_secs_f64(setup.number("every", 0.1..=60.0)?));
        let anchor = match setup.text("lat").or(setup.text("lon")) {
            Some(_) => Some(Position {
                latitude: setup.number("lat", -90.0..=90.0)?,
                longitude: setup.number("lon", -180.0..=180.0)?,
            }),
            None => None,
        };
        Ok(Self { radius: setup.number("radius", 1.0..)?, anchor, fixes: HashMap::new() })
    }

    fn on_message(&mut self, message: &Message, host: &mut Host) -> Verdict {
        if let Some(here) = message.first().position() {
            let anchor = self.anchor.get_or_insert_with(|| {
                host.info(format_args!(
                    "anchor at lat={:.6} lon={:.6}",
                    here.latitude, here.longitude
                ));
                here
            });
            let source = format!("{} {}", message.source(), message.first().address());
            self.fixes.insert(source, (message.time(), anchor.metres_to(here)));
        }
        Verdict::Pass
    }

    fn on_tick(&mut self, now: Duration, host: &mut Host) {
        self.fixes.retain(|_, (time, _)| now.saturating_sub(*time) <= FIX_LIFETIME);
        // The farthest counts, or a plotter that repeats an old position would hide the alarm.
        let farthest = self.fixes.values().map(|(_, metres)| *metres).reduce(f64::max);
        // The fields: time of change (not kept), alarm number, raised, acknowledged, text.
        match farthest {
            None => host.emit("$IIALR,,001,A,V,Anchor watch has no position"),
            Some(metres) if metres > self.radius => {
                host.emit(format_args!("$IIALR,,001,A,V,Anchor dragging: {metres:.0} m"))
            }
            Some(metres) => {
                host.emit(format_args!("$IIALR,,001,V,V,Anchor holding: {metres:.0} m"))
            }
        };
    }
}

nmeamux_plugin::export_plugin!(AnchorWatch);

#[cfg(test)]
mod tests {
    use nmeamux_plugin::Harness;

    use super::*;

    const TICK: Duration = Duration::from_secs(5);

    #[test]
    fn it_alarms_outside_the_circle_and_when_blind() {
        let mut watch = Harness::new::<AnchorWatch>(&[]).unwrap();
        watch.send("$GPGLL,5000.000,N,00100.000,W,120000,A");
        watch.send("$GPGLL,5000.020,N,00100.000,W,120001,A");
        assert_eq!(watch.advance(TICK), ["$IIALR,,001,V,V,Anchor holding: 37 m"]);
        watch.send("$GPGLL,5000.030,N,00100.000,W,120005,A");
        assert_eq!(watch.advance(TICK), ["$IIALR,,001,A,V,Anchor dragging: 56 m"]);
        watch.send("$GPGLL,5000.000,N,00100.000,W,120010,V");
        assert_eq!(watch.advance(3 * TICK)[2], "$IIALR,,001,A,V,Anchor watch has no position");
    }

    #[test]
    fn a_source_that_stands_still_does_not_hide_one_that_moves() {
        let mut watch = Harness::new::<AnchorWatch>(&[]).unwrap();
        for fix in ["GPGLL,5000.000", "GPGLL,5000.030", "IIGLL,5000.000"] {
            watch.send(&format!("${fix},N,00100.000,W,120000,A"));
        }
        assert_eq!(watch.advance(TICK), ["$IIALR,,001,A,V,Anchor dragging: 56 m"]);
    }

    #[test]
    fn a_given_anchor_needs_both_coordinates() {
        let mut watch = Harness::new::<AnchorWatch>(&[("lat", "50"), ("lon", "-1")]).unwrap();
        watch.send("$GPGLL,5000.030,N,00100.000,W,120000,A");
        assert_eq!(watch.advance(TICK), ["$IIALR,,001,A,V,Anchor dragging: 56 m"]);
        let refusal = Harness::new::<AnchorWatch>(&[("lat", "50")]).unwrap_err();
        assert_eq!(refusal, "it needs lon=NUMBER");
    }
}
