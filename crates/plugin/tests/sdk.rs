//! The SDK as a plugin's author meets it, across the C interface.

use std::time::Duration;

use nmeamux_plugin::{Error, Harness, Host, Message, OptionSpec, Plugin, Setup, Verdict};

/// Does what each sentence's address tells it to.
struct Obedient;

impl Plugin for Obedient {
    const OPTIONS: &[OptionSpec] = &[OptionSpec::new(c"every", c"Seconds").or(c"2")];

    fn new(setup: &mut Setup) -> Result<Self, Error> {
        setup.tick_every(Duration::from_secs_f64(setup.number("every", 1.0..=60.0)?));
        Ok(Self)
    }

    fn on_message(&mut self, message: &Message, host: &mut Host) -> Verdict {
        let sentence = message.first();
        match sentence.address() {
            "PTELL" => host.emit(format_args!(
                "$PTOLD,{},{},{},{}",
                message.sentences().len(),
                message.source(),
                message.tag("s").unwrap_or("none"),
                message.time().as_secs()
            )),
            "PEDIT" => host.emit_edited(sentence, &[(1, &1.5), (4, &"X")]),
            "PLONG" => host.emit(format_args!("$PLONG,{:1<2000}", "")),
            "PANIC" => panic!("as told"),
            "PSTOP" => {
                host.tick_every(Duration::ZERO);
                host.info("stopped");
                return Verdict::Drop;
            }
            _ => return Verdict::Pass,
        };
        Verdict::Replace
    }

    fn on_tick(&mut self, time: Duration, host: &mut Host) {
        host.emit(format_args!("$PTICK,{}", time.as_secs()));
    }
}

fn obedient() -> Harness {
    Harness::new::<Obedient>(&[]).unwrap()
}

#[test]
fn a_plugin_sees_sentences_source_tag_and_time() {
    let mut plugin = obedient();
    plugin.set_source("ais");
    plugin.advance(Duration::from_secs(7));
    assert_eq!(plugin.send("\\c:1,s:mast*00\\$PTELL,1*00\n$PTELL,2"), ["$PTOLD,2,ais,mast,7"]);
    assert_eq!(plugin.send("$HEHDT,213.4,T*2B"), ["$HEHDT,213.4,T"]);
}

#[test]
fn edits_keep_the_other_fields() {
    assert_eq!(obedient().send("$PEDIT,a,b"), ["$PEDIT,1.5,b,,X"]);
    assert_eq!(obedient().send("$PEDIT,a,b,c,d,,"), ["$PEDIT,1.5,b,c,X,,"]);
}

#[test]
fn ticks_come_until_they_are_stopped() {
    let mut plugin = obedient();
    assert_eq!(plugin.advance(Duration::from_secs(5)), ["$PTICK,2", "$PTICK,4"]);
    assert!(plugin.send("$PSTOP").is_empty());
    assert!(plugin.advance(Duration::from_secs(5)).is_empty());
    assert_eq!(plugin.log(), ["stopped"]);
}

#[test]
fn wrong_options_are_refused_with_a_reason() {
    let refusal = |option| Harness::new::<Obedient>(&[option]).unwrap_err();
    assert_eq!(refusal(("every", "0")), "every must be a number from 1 up to 60, not `0`");
    assert_eq!(refusal(("evry", "1")), "there is no option `evry`");
    assert_eq!(refusal(("every", "1\0")), "every holds a NUL character");
}

#[test]
#[should_panic(expected = "as told")]
fn a_panic_crosses_the_boundary_as_a_failure() {
    obedient().send("$PANIC");
}

#[test]
#[should_panic(expected = "at most 1024 bytes")]
fn a_sentence_that_overflows_is_refused_not_cut() {
    obedient().send("$PLONG");
}
