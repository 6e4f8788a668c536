//! One step of the solver: the polynomial that gives the values anywhere within it, and its place on the clock.
//!
//! A *tick* is the distance between two neighbouring times of the model's time type, whose keys differ by one. Steps
//! begin and end on ticks, so the scheduler's time and the solver's never differ by rounding.

use super::values::{Values, count};
use crate::Time;
use crate::model::time::{Key, NEVER};

/// The seconds from one instant to a later one.
#[inline]
pub(super) fn between<T: Time>(from: Key, to: Key) -> f64 {
    (T::from_key(to) - T::from_key(from)).as_secs_f64()
}

/// The finite instant that is nearest to `seconds` after `from`.
#[inline]
pub(super) fn later<T: Time>(from: Key, seconds: f64) -> Key {
    T::from_secs_f64(seconds).after(from).unwrap_or(NEVER).min(NEVER - 1)
}

#[inline]
pub(super) fn seconds<T: Time>(time: Key) -> f64 {
    T::from_key(time).as_secs_f64()
}

/// The dense output: a polynomial in the fraction of the step that has passed.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = "V: Values"))]
pub(super) struct Curve<V> {
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) first: V,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) linear: V,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) quadratic: V,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) cubic: V,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) quartic: V,
    /// The method's own result, which the polynomial gives only up to rounding.
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) last: V,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) last_slope: V,
}

impl<V: Values> Curve<V> {
    /// How far value `i` has moved.
    #[inline]
    pub(super) fn change(&self, i: usize, x: f64) -> f64 {
        x * (self.linear[i] + x * (self.quadratic[i] + x * (self.cubic[i] + x * self.quartic[i])))
    }

    #[inline]
    pub(super) fn at(&self, fraction: f64) -> V {
        if fraction == 1.0 { self.last.clone() } else { self.first.each(|i| self.first[i] + self.change(i, fraction)) }
    }
}

/// Where a method is to start from, and how far it is to go.
pub(super) struct Start<'a, V> {
    pub(super) seconds: f64,
    pub(super) values: &'a V,
    pub(super) slope: &'a V,
    pub(super) width: f64,
}

/// What a method made of a [`Start`].
pub(super) struct Trial<V> {
    pub(super) curve: Curve<V>,
    /// In units of the tolerance.
    pub(super) error: f64,
}

/// Why a method has no [`Trial`].
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Setback {
    /// It met NaN or infinity.
    Undefined,
    Diverged,
}

/// A step that has been accepted, and that the run has not yet passed: `start < stop <= end`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = "V: Values"))]
pub(super) struct Step<V> {
    pub(super) start: Key,
    /// The first crossing, or else as far as it is known that there is none.
    pub(super) stop: Key,
    pub(super) end: Key,
    /// `start` and `stop` in seconds.
    pub(super) from: f64,
    pub(super) to: f64,
    /// From `start` to `end`, in seconds.
    pub(super) width: f64,
    /// The width to try next, if the run gets to `end`.
    pub(super) next_width: f64,
    /// In how many equal parts the model goes to `stop`, so that lines between its watched values look like the curve.
    pub(super) parts: u32,
    pub(super) curve: Curve<V>,
}

impl<V: Values> Step<V> {
    #[inline]
    pub(super) fn fraction<T: Time>(&self, time: Key) -> f64 {
        between::<T>(self.start, time) / self.width
    }

    #[inline]
    pub(super) fn at<T: Time>(&self, time: Key) -> V {
        self.curve.at(self.fraction::<T>(time))
    }

    /// The end of the first part that ends after `now`.
    #[inline]
    pub(super) fn next_part<T: Time>(&self, now: Key) -> Key {
        let length = between::<T>(self.start, self.stop) / f64::from(self.parts);
        let mut ends = (1..self.parts).map(|part| later::<T>(self.start, length * f64::from(part)));
        ends.find(|&end| end > now).map_or(self.stop, |end| end.min(self.stop))
    }
}

/// The error that a step may make in each value is `absolute + relative * |value|`.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = "V: Values"))]
pub(super) struct Tolerance<V> {
    pub(super) relative: f64,
    #[cfg_attr(feature = "serde", serde(with = "super::values::stored"))]
    pub(super) absolute: V,
}

impl<V: Values> Tolerance<V> {
    #[inline]
    pub(super) fn of(&self, i: usize, value: f64) -> f64 {
        self.absolute[i] + self.relative * value.abs()
    }

    /// The largest `error` in units of the tolerance between two points, or NaN if one is. A mean would let a few
    /// moving values hide among many that rest.
    #[inline]
    pub(super) fn measure(&self, one: &V, other: &V, error: impl Fn(usize) -> f64) -> f64 {
        let errors = (0..count(one)).map(|i| error(i).abs() / self.of(i, one[i].abs().max(other[i].abs())));
        errors.fold(0.0, worse)
    }

    #[inline]
    pub(super) fn tells_apart(&self, one: &V, other: &V) -> bool {
        self.measure(one, other, |i| one[i] - other[i]) > 1.0
    }
}

/// The greater of two errors. Unlike `max`, it keeps NaN.
#[inline]
pub(super) fn worse(one: f64, other: f64) -> f64 {
    if one > other || one.is_nan() { one } else { other }
}
