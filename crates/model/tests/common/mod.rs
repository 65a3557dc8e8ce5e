//! Helpers that the tests share.
#![allow(dead_code)]

use nmeamux_model::{Sentence, Value, decode, encode};

pub(crate) fn sentence(line: &str) -> Sentence<'_> {
    Sentence::parse(line.as_bytes()).unwrap()
}

/// Every field that the sentence has, or `None` if one is bad.
pub(crate) fn values(sentence: Sentence<'_>) -> Option<Vec<(&'static str, Option<Value<'_>>)>> {
    let slots = decode(sentence)?.slots().filter(|slot| slot.text().is_some());
    slots.map(|slot| Some((slot.field().name(), slot.value().ok()?))).collect()
}

fn show(value: Value<'_>) -> String {
    match value {
        Value::Number(number) => number.to_f64().to_string(),
        Value::Hex { value, .. } => format!("{value:#x}"),
        Value::Time(time) => time.to_string(),
        Value::Date(date) => date.to_string(),
        Value::Letter(letter) => letter.to_string(),
        Value::Text(text) => text.to_string().replace(' ', "␣"),
        Value::Coordinate(coordinate) => {
            let degrees = coordinate.degrees();
            let minutes = (degrees.abs().fract() * 60e8).round() / 1e8;
            format!("{}°{minutes}", degrees.trunc())
        }
        other => panic!("{other:?}"),
    }
}

/// `expected` is `name=value` for every field that is not empty; a list's values have commas.
#[track_caller]
pub(crate) fn assert_decodes(line: &str, expected: &str) {
    let mut found: Vec<(&str, Vec<String>)> = Vec::new();
    for (name, value) in values(sentence(line)).expect(line) {
        let Some(value) = value.map(show) else { continue };
        match found.iter_mut().find(|field| field.0 == name) {
            Some(field) => field.1.push(value),
            None => found.push((name, vec![value])),
        }
    }
    let found: Vec<_> =
        found.iter().map(|(name, all)| format!("{name}={}", all.join(","))).collect();
    assert_eq!(found.join(" "), expected, "{line}");
}

/// Encoding the decoded values gives the same values, with the same decimals.
#[track_caller]
pub(crate) fn assert_round_trip(line: &str) {
    let original = sentence(line);
    let mut out = Vec::new();
    encode(&mut out, original.address(), &values(original).unwrap()).expect(line);
    let given = |sentence| -> Vec<_> {
        values(sentence).unwrap().into_iter().filter(|field| field.1.is_some()).collect()
    };
    assert_eq!(given(Sentence::parse(&out).unwrap()), given(original), "{line}");
}
