//! Writes numbers as `Display` does, to the byte, in a fraction of its time.

use std::{fmt::Write, string::String};

use crate::Time;

pub(super) fn push_time<T: Time>(out: &mut String, time: T) {
    if T::NAME == f64::NAME {
        push_float(out, time.as_secs_f64());
    } else {
        let _ = write!(out, "{time}"); // Writing to a string cannot fail.
    }
}

pub(super) fn push_float(out: &mut String, value: f64) {
    let whole = value as u32;
    if f64::from(whole).to_bits() == value.to_bits() {
        return out.push_str(itoa::Buffer::new().format(whole));
    }
    if value == f64::INFINITY {
        return out.push_str("inf");
    }
    // In this range zmij writes no exponent, and both give the shortest digits that are nearest. They break a tie
    // differently. There is one only if the exact expansion has a single digit more, and that expansion has as many
    // places as the binary one.
    if (1e-4..1e15).contains(&value) {
        let bits = value.to_bits();
        let places = 1075 - (bits >> 52) as i64 - i64::from((bits | 1 << 52).trailing_zeros());
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(value);
        let before_tie = usize::try_from(text.len() as i64 - places).ok().and_then(|at| text.as_bytes().get(at));
        if places > 0 && before_tie != Some(&b'.') {
            return out.push_str(text);
        }
    }
    let _ = write!(out, "{value}"); // Writing to a string cannot fail.
}
