//! Exact time, in whole nanoseconds.

use super::time::{Key, Keyed, NEVER, Time};
use core::fmt;
use core::iter::Sum;
use core::ops::{Add, AddAssign, Div, Mul, Sub, SubAssign};
use core::time::Duration;

const PER_SECOND: i64 = 1_000_000_000;
const LIMIT: i64 = NEVER.cast_signed();

/// Exact time: a whole number of nanoseconds, up to 292 years, or [`INFINITY`](Self::INFINITY).
///
/// Arithmetic never wraps. A result out of range is marked as an overflow, stays one through further arithmetic,
/// and ends the run with an error when it is used as a deadline.
///
/// ```
/// use devs_core::Nanos;
///
/// assert_eq!(Nanos::from_millis(100) * 10, Nanos::from_secs(1));
/// assert_eq!(Nanos::from_micros(1184).to_string(), "0.001184");
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(transparent))]
pub struct Nanos(i64);

impl Nanos {
    /// No time at all.
    pub const ZERO: Self = Self(0);
    /// The deadline that never comes.
    pub const INFINITY: Self = Self(LIMIT);
    const OVERFLOW: Self = Self(i64::MAX);

    /// So many nanoseconds.
    #[inline]
    #[must_use]
    pub const fn from_nanos(nanos: i64) -> Self {
        if -LIMIT < nanos && nanos < LIMIT { Self(nanos) } else { Self::OVERFLOW }
    }

    /// So many microseconds.
    #[inline]
    #[must_use]
    pub const fn from_micros(micros: i64) -> Self {
        Self::from_nanos(micros.saturating_mul(1_000))
    }

    /// So many milliseconds.
    #[inline]
    #[must_use]
    pub const fn from_millis(millis: i64) -> Self {
        Self::from_nanos(millis.saturating_mul(1_000_000))
    }

    /// So many seconds.
    #[inline]
    #[must_use]
    pub const fn from_secs(seconds: i64) -> Self {
        Self::from_nanos(seconds.saturating_mul(PER_SECOND))
    }

    /// The number of nanoseconds. It is `i64::MAX` unless the time [is finite](Self::is_finite).
    #[inline]
    #[must_use]
    pub const fn as_nanos(self) -> i64 {
        if self.is_finite() { self.0 } else { i64::MAX }
    }

    /// Whether this is neither infinity nor an overflow.
    #[inline]
    #[must_use]
    pub const fn is_finite(self) -> bool {
        self.0 < LIMIT
    }
}

impl Time for Nanos {
    const ZERO: Self = Self::ZERO;
    const INFINITY: Self = Self::INFINITY;
    const NAME: &'static str = "Nanos";

    fn as_secs_f64(self) -> f64 {
        match self {
            Self::INFINITY => f64::INFINITY,
            _ if self.is_finite() => self.0 as f64 / 1e9,
            _ => f64::NAN,
        }
    }

    fn from_secs_f64(seconds: f64) -> Self {
        match seconds {
            f64::INFINITY => Self::INFINITY,
            _ if seconds.is_nan() => Self::OVERFLOW,
            _ => {
                // `round` needs `std`.
                let nanos = seconds * 1e9;
                let whole = nanos as i64;
                Self::from_nanos(whole.saturating_add(((nanos - whole as f64) * 2.0) as i64))
            }
        }
    }

    /// Digits past the ninth decimal place are rounded.
    fn parse(text: &str) -> Option<Self> {
        // The float parser settles the syntax. The digits are then read again, as it would round them.
        let rough = <f64 as Time>::parse(text)?;
        if !text.contains(|c: char| c.is_ascii_digit()) {
            return (rough > 0.0).then_some(Self::INFINITY);
        }
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let digits = digits.trim_start_matches(['+', '-']);
        let whole = digits.find('.').unwrap_or(digits.len());
        let places = i64::try_from(whole).ok()? + i64::from(exponent.parse::<i16>().ok()?) + 9;
        let mut digits = digits.bytes().filter(u8::is_ascii_digit).map(|digit| i64::from(digit - b'0'));
        let mut nanos: i64 = 0;
        for _ in 0..places {
            nanos = nanos.checked_mul(10)?.checked_add(digits.next().unwrap_or(0))?;
        }
        nanos = nanos.checked_add(i64::from(places >= 0 && digits.next() >= Some(5)))?;
        Some(Self::from_nanos(if rough < 0.0 { -nanos } else { nanos })).filter(|time| time.is_finite())
    }
}

impl Keyed for Nanos {
    type Ordered = Self;

    fn ordered(self) -> Self {
        self
    }

    #[inline]
    fn key(self) -> Option<Key> {
        Some(self.0.cast_unsigned()).filter(|&key| key <= NEVER)
    }

    #[inline]
    fn from_key(key: Key) -> Self {
        Self(key.cast_signed())
    }

    fn bits(self) -> Key {
        self.0.cast_unsigned()
    }

    #[inline]
    fn from_duration(duration: Duration) -> Self {
        duration.into()
    }

    #[inline]
    fn after(self, now: Key) -> Option<Key> {
        let delay = self.0.cast_unsigned();
        if delay < NEVER - now { Some(now + delay) } else { (delay == NEVER).then_some(NEVER) }
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Nanos {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let time = Self(i64::deserialize(deserializer)?);
        let is_sound = matches!(time, Self::INFINITY | Self::OVERFLOW) || time == Self::from_nanos(time.0);
        if is_sound { Ok(time) } else { Err(serde::de::Error::custom("a time is at most 292 years in nanoseconds")) }
    }
}

impl From<Duration> for Nanos {
    #[inline]
    fn from(duration: Duration) -> Self {
        i64::try_from(duration.as_nanos()).map_or(Self::OVERFLOW, Self::from_nanos)
    }
}

impl Add for Nanos {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let larger = self.max(other);
        if larger.is_finite() { Self::from_nanos(self.0.saturating_add(other.0)) } else { larger }
    }
}

impl Sub for Nanos {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        if other.is_finite() { self.add(Self(other.0.saturating_neg())) } else { Self::OVERFLOW }
    }
}

impl Mul<i64> for Nanos {
    type Output = Self;

    #[inline]
    fn mul(self, factor: i64) -> Self {
        match self.is_finite() {
            true => Self::from_nanos(self.0.saturating_mul(factor)),
            false if factor > 0 => self,
            false => Self::OVERFLOW,
        }
    }
}

/// Rounds towards zero. Division by zero is an overflow.
impl Div<i64> for Nanos {
    type Output = Self;

    #[inline]
    fn div(self, divisor: i64) -> Self {
        match self.is_finite() {
            true => self.0.checked_div(divisor).map_or(Self::OVERFLOW, Self),
            false if divisor > 0 => self,
            false => Self::OVERFLOW,
        }
    }
}

impl AddAssign for Nanos {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Nanos {
    #[inline]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Nanos {
    fn sum<I: Iterator<Item = Self>>(times: I) -> Self {
        times.fold(Self::ZERO, Add::add)
    }
}

/// Seconds, with no trailing zeros; with a precision, as `f64` would show them.
impl fmt::Display for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_finite() {
            return f.pad_integral(true, "", if *self == Self::INFINITY { "inf" } else { "overflow" });
        }
        if f.precision().is_some() {
            return self.as_secs_f64().fmt(f);
        }
        // Ten digits, the point, and nine digits.
        let mut text = [b'.'; 20];
        let mut rest = self.0.unsigned_abs();
        for place in (0..text.len()).rev().filter(|&place| place != 10) {
            text[place] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        let first = text[..9].iter().take_while(|&&digit| digit == b'0').count();
        let text = str::from_utf8(&text[first..]).map_err(|_| fmt::Error)?;
        f.pad_integral(self.0 >= 0, "", text.trim_end_matches('0').trim_end_matches('.'))
    }
}

impl fmt::Debug for Nanos {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}{}", if self.is_finite() { "s" } else { "" })
    }
}
