//! Steadies a wind display: `plugin wind-damping MWV seconds=3`.

use std::time::Duration;

use nmeamux_plugin::{Error, Host, Message, OptionSpec, Plugin, Setup, Verdict};

/// Far more than any boat has. Further streams pass undamped.
const MAX_STREAMS: usize = 32;

/// A mean wind this weak has no direction, so the reading passes as it is.
const CALM: f64 = 0.05;

struct WindDamping {
    seconds: f64,
    streams: Vec<Stream>,
}

struct Stream {
    /// Port, address, apparent or true, and unit: readings that differ in any are never mixed.
    key: [String; 4],
    time: Duration,
    /// Fading sums of the wind from the side and from ahead, of its speed, and of the readings.
    /// The mean of the angles 359 and 1 would be 180, but the sum of their vectors points to 0.
    sums: [f64; 4],
}

impl Plugin for WindDamping {
    const USES_TIME: bool = true;
    const OPTIONS: &[OptionSpec] =
        &[OptionSpec::new(c"seconds", c"The time to follow 63 % of a change").or(c"3")];

    fn new(setup: &mut Setup) -> Result<Self, Error> {
        Ok(Self { seconds: setup.number("seconds", 0.1..=600.0)?, streams: Vec::new() })
    }

    fn on_message(&mut self, message: &Message, host: &mut Host) -> Verdict {
        let mwv = message.first();
        if !mwv.is("MWV") || mwv.field(5) != "A" {
            return Verdict::Pass;
        }
        let (Some(angle @ 0.0..=360.0), Some(speed @ 0.0..1000.0)) = (mwv.number(1), mwv.number(3))
        else {
            return Verdict::Pass;
        };
        let (sine, cosine) = angle.to_radians().sin_cos();
        let reading = [speed * sine, speed * cosine, speed, 1.0];
        let key = [message.source(), mwv.address(), mwv.field(2), mwv.field(4)];
        let time = message.time();
        let Some(stream) = self.streams.iter_mut().find(|stream| stream.key == key) else {
            if self.streams.len() < MAX_STREAMS {
                self.streams.push(Stream { key: key.map(String::from), time, sums: reading });
            }
            return Verdict::Pass;
        };

        // Fading by time makes the rate irrelevant, and forgets what came before a long gap.
        let elapsed = time.saturating_sub(stream.time).as_secs_f64();
        let kept = (-elapsed / self.seconds).exp();
        stream.time = time;
        for (sum, value) in stream.sums.iter_mut().zip(reading) {
            *sum = *sum * kept + value;
        }
        let [side, ahead, speed, _] = stream.sums.map(|sum| sum / stream.sums[3]);
        if side.hypot(ahead) < CALM {
            return Verdict::Pass;
        }
        // Rounding comes before wrapping, so that 359.97 is written as 0.0 and not 360.0.
        let angle = ((side.atan2(ahead).to_degrees() * 10.0).round() + 3600.0) % 3600.0 / 10.0;
        host.emit_edited(
            mwv,
            &[(1, &format_args!("{angle:.1}")), (3, &format_args!("{speed:.1}"))],
        );
        Verdict::Replace
    }
}

nmeamux_plugin::export_plugin!(WindDamping);

#[cfg(test)]
mod tests {
    use nmeamux_plugin::Harness;

    use super::*;

    /// After this, a reading weighs half at the default of 3 seconds.
    const HALF_LIFE: Duration = Duration::from_millis(2079);

    #[test]
    fn the_mean_across_north_is_north() {
        let mut damping = Harness::new::<WindDamping>(&[]).unwrap();
        damping.send("$WIMWV,350.0,R,18.0,N,A");
        damping.advance(HALF_LIFE);
        assert_eq!(damping.send("$WIMWV,10.0,R,9.0,N,A"), ["$WIMWV,0.0,R,12.0,N,A"]);
    }

    #[test]
    fn readings_of_one_moment_weigh_alike_and_a_calm_has_no_direction() {
        let mut damping = Harness::new::<WindDamping>(&[]).unwrap();
        damping.send("$WIMWV,80.0,R,0.0,N,A");
        assert_eq!(damping.send("$WIMWV,90.0,R,0.0,N,A"), ["$WIMWV,90.0,R,0.0,N,A"]);
        assert_eq!(damping.send("$WIMWV,200.0,R,15.0,N,A"), ["$WIMWV,200.0,R,5.0,N,A"]);
    }

    #[test]
    fn a_step_is_followed_as_fast_at_any_rate() {
        for rate in [1, 10] {
            let mut damping = Harness::new::<WindDamping>(&[]).unwrap();
            let mut blow = |speed, seconds| {
                let send = |_| {
                    damping.advance(Duration::from_secs(1) / rate);
                    damping.send(&format!("$WIMWV,30.0,R,{speed},N,A"))
                };
                (0..seconds * rate).flat_map(send).collect::<Vec<_>>().pop()
            };
            blow(10, 60);
            assert_eq!(blow(20, 3).unwrap(), "$WIMWV,30.0,R,16.3,N,A");
        }
    }

    #[test]
    fn unlike_invalid_and_old_readings_are_not_mixed_in() {
        let mut damping = Harness::new::<WindDamping>(&[]).unwrap();
        for reading in [
            "$WIMWV,350.0,R,10.0,N,A",
            "$WIMWV,90.0,T,20.0,N,A",
            "$WIMWV,80.0,R,5.0,M,A",
            "$WIMWV,180.0,R,0.0,N,V",
            "$WIMWV,,R,3.0,N,A",
            "$WIMWV,350.0,R,10.0,N,A",
        ] {
            damping.advance(HALF_LIFE);
            assert_eq!(damping.send(reading), [reading]);
        }
        damping.advance(Duration::from_secs(60));
        assert_eq!(damping.send("$WIMWV,270.0,R,4.0,N,A"), ["$WIMWV,270.0,R,4.0,N,A"]);
    }
}
