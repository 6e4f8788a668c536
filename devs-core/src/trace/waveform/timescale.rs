//! Chooses a waveform's unit of time from the times that it holds.

use std::{format, io};

use vcd::TimescaleUnit;

const FEMTOSECOND_DIGITS: u32 = 15;
const NANOSECOND: u32 = FEMTOSECOND_DIGITS - 9;
/// The unit is at most 100 s, the largest in the standard.
const MAX_EXPONENT: u32 = FEMTOSECOND_DIGITS + 2;
/// Viewers count ticks in a signed 64-bit integer.
const MAX_TICKS: u128 = i64::MAX as u128;

/// The coarsest unit, up to a second, that holds every time exactly; or the finest in which the last time still fits.
#[derive(Clone, Copy)]
pub(super) struct Timescale {
    /// Every time is a multiple of ten to this power, in femtoseconds.
    exact: u32,
    /// The last time fits from this power on.
    fitting: u32,
}

impl Timescale {
    pub(super) fn new() -> Self {
        Self { exact: FEMTOSECOND_DIGITS, fitting: 0 }
    }

    /// Takes note of a time, and gives it in femtoseconds.
    pub(super) fn admit(&mut self, seconds: &str) -> io::Result<u128> {
        let time =
            femtoseconds(seconds).filter(|&time| time <= MAX_TICKS * 10u128.pow(MAX_EXPONENT)).ok_or_else(|| {
                io::Error::new(
                    io::ErrorKind::InvalidData,
                    format!("time {seconds} is past the 9e20 s that VCD can hold"),
                )
            })?;
        while !time.is_multiple_of(10u128.pow(self.exact)) {
            self.exact -= 1;
        }
        while time > MAX_TICKS * 10u128.pow(self.fitting) {
            self.fitting += 1;
        }
        Ok(time)
    }

    /// The same for the end of the run, if that comes after the `last` event. A far end only means "until all is done".
    /// It is left out where it would round times to more than a nanosecond, and by a digit more than the last event does.
    pub(super) fn admit_end(&mut self, seconds: &str, last: Option<u128>) -> Option<u128> {
        let mut with_end = *self;
        let end = with_end.admit(seconds).ok().filter(|&end| last.is_none_or(|last| end > last))?;
        (with_end.fitting <= self.exact.max(self.fitting + 1).max(NANOSECOND)).then(|| {
            *self = with_end;
            end
        })
    }

    pub(super) fn unit(&self) -> (u32, TimescaleUnit) {
        use TimescaleUnit::{FS, MS, NS, PS, S, US};
        (10u32.pow(self.exponent() % 3), [FS, PS, NS, US, MS, S][self.exponent() as usize / 3])
    }

    pub(super) fn ticks(&self, femtoseconds: u128) -> u64 {
        let unit = 10u128.pow(self.exponent());
        ((femtoseconds + unit / 2) / unit) as u64
    }

    fn exponent(&self) -> u32 {
        self.exact.max(self.fitting)
    }
}

/// Works on the decimal text, in which `0.1` is exact, and rounds to the nearest.
fn femtoseconds(seconds: &str) -> Option<u128> {
    let (whole, fraction) = seconds.split_once('.').unwrap_or((seconds, ""));
    let mut digits = fraction.bytes().chain(std::iter::repeat(b'0')).map(|digit| char::from(digit).to_digit(10));
    let mut part = 0;
    for _ in 0..FEMTOSECOND_DIGITS {
        part = part * 10 + u64::from(digits.next()??);
    }
    part += u64::from(digits.next()?? >= 5);
    let whole: u128 = whole.trim_start_matches('-').parse().ok()?;
    whole.checked_mul(10u128.pow(FEMTOSECOND_DIGITS))?.checked_add(part.into())
}
