//! Reads the value of `--sweep`: an option's name and a list of values and ranges.

use std::{format, str::FromStr, string::String, vec::Vec};

use crate::experiment::MOST_POINTS;

/// With no more digits than this on either side of the point, the arithmetic on a range cannot overflow.
const MOST_DIGITS: usize = 18;

#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub(super) option: String,
    pub(super) values: Vec<String>,
}

impl FromStr for Axis {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (option, list) = text.split_once('=').ok_or("expected OPTION=VALUES, such as size=2,3,5 or size=2..5")?;
        let mut values = Vec::new();
        for item in list.split(',').map(str::trim) {
            match range_ends(item) {
                _ if item.is_empty() => return Err("a value is empty".into()),
                Some((first, last, step)) => values.extend(expand(first, last, step)?),
                None => values.push(item.into()),
            }
            if values.len() > MOST_POINTS {
                return Err(format!("that is more than {MOST_POINTS} values"));
            }
        }
        Ok(Self { option: option.trim_start_matches('-').into(), values })
    }
}

/// Splits `FIRST..LAST` or `FIRST..LAST:STEP`. Anything else with two dots in it, such as a path, is one value.
fn range_ends(item: &str) -> Option<(&str, &str, &str)> {
    let (first, rest) = item.split_once("..")?;
    let rest = rest.strip_prefix('=').unwrap_or(rest);
    let (last, step) = rest.split_once(':').unwrap_or((rest, "1"));
    [first, last].iter().all(|end| end.parse::<f64>().is_ok()).then_some((first, last, step))
}

/// Counts in units of the last decimal place, so that 0.1..0.3:0.1 ends at exactly 0.3.
fn expand(first: &str, last: &str, step: &str) -> Result<impl Iterator<Item = String>, String> {
    let places = [first, last, step].map(|number| number.split_once('.').map_or(0, |(_, fraction)| fraction.len()));
    let places = places.into_iter().max().unwrap_or(0);
    let units = |number: &str| {
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let fits = whole.trim_start_matches('-').len() <= MOST_DIGITS && places <= MOST_DIGITS;
        let units = fits.then(|| format!("{whole}{fraction:0<places$}").parse::<i128>().ok()).flatten();
        units
            .ok_or_else(|| format!("a range needs plain decimal numbers of up to {MOST_DIGITS} digits, not `{number}`"))
    };
    let (start, end, stride) = (units(first)?, units(last)?, units(step)?);
    if stride <= 0 {
        return Err(format!("the step must be more than 0, not {step}"));
    }
    if start > end {
        return Err(format!("a range goes upwards: write {last}..{first}"));
    }
    let scale = 10_i128.pow(places as u32);
    let text = move |units: i128| {
        let sign = if units < 0 { "-" } else { "" };
        let text = format!("{sign}{}.{:0places$}", units.abs() / scale, units.abs() % scale);
        text.trim_end_matches('0').trim_end_matches('.').into()
    };
    Ok((0..=(end - start) / stride).map(move |index| text(start + index * stride)).take(MOST_POINTS + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn values(list: &str) -> Result<String, String> {
        format!("x={list}").parse::<Axis>().map(|sweep| sweep.values.join(" "))
    }

    #[test]
    fn lists_and_ranges_give_exact_values() {
        for (list, expected) in [
            ("2,3, 5", "2 3 5"),
            ("8..11", "8 9 10 11"),
            ("2..=3,10..30:10", "2 3 10 20 30"),
            ("0.1..0.3:0.1", "0.1 0.2 0.3"),
            ("-0.5..1:.5", "-0.5 0 0.5 1"),
            ("1..2:0.75", "1 1.75"),
            ("4..4", "4"),
            ("fifo,../a.csv,1e-3,a=b", "fifo ../a.csv 1e-3 a=b"),
        ] {
            assert_eq!(values(list).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn a_wrong_list_is_refused_with_its_cause() {
        for (list, cause) in [
            ("", "empty"),
            ("1,,2", "empty"),
            ("5..2", "write 2..5"),
            ("1..2:0", "more than 0"),
            ("1..2:x", "not `x`"),
            ("1..1e3", "not `1e3`"),
            ("0..inf", "not `inf`"),
            ("0..999999999999999999:0.000000000000000001", "more than 100000 values"),
            ("0..9999999999999999999", "up to 18 digits"),
        ] {
            assert!(values(list).is_err_and(|message| message.contains(cause)), "{list}: {:?}", values(list));
        }
        assert!("tellers".parse::<Axis>().is_err_and(|message| message.contains("OPTION=VALUES")));
    }
}
