//! `stn` and `tag`.

use nmeamux_engine::testing::{Simulation, checked, through};
use nmeamux_engine::{Origin, SenderId, Time};

use crate::{bodies_through, tagged};

const HDT: &str = "$HEHDT,213.4,T*2B";

#[test]
fn stn_gives_the_input_and_the_talker() {
    let mut hub = Simulation::new(&["stn"]);
    let cases =
        [("a", HDT, "$HESTN,01"), ("b", "$PGRME,1", "$IISTN,02"), ("c", "$STALK,20", "$IISTN,03")];
    for (port, line, stn) in cases {
        hub.send(port, line);
        assert_eq!(hub.take(), [&checked(stn), line]);
    }
}

#[test]
fn stn_goes_before_each_part_and_is_never_doubled() {
    let (first, second) = ("$GPGSV,2,1,05", "$GPGSV,2,2,05");
    let heard = bodies_through("stn id=7 talker=MX", &["$GPSTN,04", first, second, "$GPSTN,05"]);
    assert_eq!(heard, ["$MXSTN,07", first, "$MXSTN,07", second]);
}

#[test]
fn tag_sets_its_keys_and_keeps_the_others() {
    for (stage, before, after) in [
        ("tag", "s:HE0007,n:4", "s:HE0007,n:4"),
        ("tag source=port", "s:X,n:4,s:Y", "s:a,n:4"),
        ("tag source='a,*\\'", "n:4", "n:4,s:a^2C^2A^5C"),
        ("tag source=GYRO time=s", "n:4", "n:4,s:GYRO,c:1750000000"),
        ("tag time=ms", "c:1600000000,n:4", "c:1600000000000,n:4"),
        ("tag time=s", "c:1600000000999", "c:1600000000"),
        ("tag time=s", "c:soon", "c:1750000000"),
        ("tag time=s keep=false", "c:1600000000,n:4", "c:1750000000"),
    ] {
        assert_eq!(through(&[stage], &[&tagged(before, HDT)]), [tagged(after, HDT)], "{stage}");
    }
    assert_eq!(through(&["tag"], &[HDT]), [HDT]);
    assert_eq!(through(&["tag DPT"], &[&tagged("n:4", HDT)]), [HDT]);
}

#[test]
fn the_time_is_that_of_arrival() {
    let mut hub = Simulation::new(&["tag time=ms"]);
    hub.wait_ms(250);
    hub.send("a", "$GPGSV,2,1,05");
    hub.wait_ms(5000);
    assert_eq!(hub.finish(), [tagged("c:1750000000250", "$GPGSV,2,1,05")]);
}

#[test]
fn no_date_is_invented() {
    let mut hub = Simulation::new(&["tag source=X time=s"]);
    let origin = Origin { port: hub.port("a"), sender: SenderId::SOLE };
    hub.engine.handle_input(origin, format!("{HDT}\r\n").as_bytes(), Time::ZERO.into());
    assert_eq!(hub.finish(), [tagged("s:X", HDT)]);
}
