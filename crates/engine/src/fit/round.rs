//! Rounds numbers as text, so that no digit passes through a float.

use nmeamux_model::FieldKind;

/// The sign, whole digits and decimals of a plain number that has a point.
fn parts(text: &[u8]) -> Option<(&[u8], &[u8], &[u8])> {
    let (sign, digits) = text.split_at(usize::from(matches!(text, [b'+' | b'-', ..])));
    let (whole, rest) = digits.split_at(digits.iter().position(|byte| !byte.is_ascii_digit())?);
    let fraction = rest.strip_prefix(b".")?;
    fraction.iter().all(u8::is_ascii_digit).then_some((sign, whole, fraction))
}

/// How many decimals `text` has. What is no plain number has none.
pub(super) fn decimals_in(text: &[u8]) -> usize {
    parts(text).map_or(0, |(_, _, fraction)| fraction.len())
}

/// Appends `text` with at most so many decimals. What has no more, or is no number, is copied.
///
/// Halves go away from zero. Minutes carry into the degree, an angle that reaches 360 becomes 0,
/// and zero has no minus. A time is cut, since rounding up could move it into the next day.
pub(crate) fn round(kind: FieldKind, text: &[u8], decimals: usize, out: &mut Vec<u8>) {
    let Some((sign, whole, fraction)) = parts(text).filter(|parts| parts.2.len() > decimals) else {
        return out.extend_from_slice(text);
    };
    let start = out.len();
    let first_digit = start + sign.len();
    out.extend_from_slice(&text[..sign.len() + whole.len()]);
    if whole.is_empty() && decimals == 0 {
        out.push(b'0');
    }
    let point = out.len();
    if decimals > 0 {
        out.push(b'.');
        out.extend_from_slice(&fraction[..decimals]);
    }
    if fraction[decimals] >= b'5' && !matches!(kind, FieldKind::Time | FieldKind::Interval) {
        let is_coordinate = matches!(kind, FieldKind::Latitude | FieldKind::Longitude);
        add_one(out, first_digit, point.checked_sub(2).filter(|_| is_coordinate));
    }
    let is_zero = |digits: &[u8]| digits.iter().all(|byte| matches!(byte, b'0' | b'.'));
    if kind == FieldKind::Angle
        && whole.len() == 3
        && out[first_digit..].starts_with(b"360")
        && is_zero(&out[point..])
    {
        out.drain(first_digit..first_digit + 2);
    }
    if sign == b"-" && is_zero(&out[first_digit..]) {
        out.remove(start);
    }
}

/// Adds one to the last digit of `out[first_digit..]`. The digit at `tens_of_minutes` ends at 5.
fn add_one(out: &mut Vec<u8>, first_digit: usize, tens_of_minutes: Option<usize>) {
    for at in (first_digit..out.len()).rev() {
        match out[at] {
            b'.' => {}
            b'9' => out[at] = b'0',
            b'5' if Some(at) == tens_of_minutes => out[at] = b'0',
            _ => return out[at] += 1,
        }
    }
    out.insert(first_digit, b'1');
}

#[cfg(test)]
mod tests {
    use super::*;
    use FieldKind::*;

    fn rounded(kind: FieldKind, text: &str, decimals: usize) -> String {
        let mut out = b"9,".to_vec();
        round(kind, text.as_bytes(), decimals, &mut out);
        String::from_utf8(out).unwrap().strip_prefix("9,").unwrap().to_owned()
    }

    #[test]
    fn each_kind_rounds_its_own_way() {
        for (kind, text, decimals, expected) in [
            (Latitude, "5059.99996", 4, "5100.0000"),
            (Latitude, "5049.99996", 4, "5050.0000"),
            (Longitude, "09959.99995", 4, "10000.0000"),
            (Longitude, "59.99996", 4, "100.0000"),
            (Number, "59.96", 1, "60.0"),
            (Number, "-99.95", 1, "-100.0"),
            (Number, "-0.04", 1, "0.0"),
            (Number, "+.96", 1, "+1.0"),
            (Number, ".4", 0, "0"),
            (Number, "359.96", 1, "360.0"),
            (Angle, "359.96", 1, "0.0"),
            (Angle, "359.94", 1, "359.9"),
            (Angle, "359.5", 0, "0"),
            (Angle, "009.96", 1, "010.0"),
            (Time, "235959.999", 2, "235959.99"),
            (Time, "235959.999", 0, "235959"),
            (Number, "1.5", 3, "1.5"),
            (Number, "1.25e3", 1, "1.25e3"),
            (Number, "", 0, ""),
        ] {
            assert_eq!(rounded(kind, text, decimals), expected, "{text}");
        }
    }

    #[test]
    fn text_rounds_as_whole_numbers_do() {
        let mut random = fastrand::Rng::with_seed(3);
        let minutes = |units: u64, decimals: usize| {
            let one = 10u64.pow(decimals as u32);
            format!("{:03}{:02}.{:0decimals$}", units / one / 60, units / one % 60, units % one)
        };
        for _ in 0..20_000 {
            // Just under a whole minute, where the carries are.
            let units = random.u64(1..10_800) * 10_000_000 - random.u64(..2000);
            assert_eq!(rounded(Longitude, &minutes(units, 7), 4), minutes((units + 500) / 1000, 4));
        }
    }
}
