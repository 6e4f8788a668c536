//! The mean over time of a level that changes in steps.

use crate::Time;

/// The mean over time of a level that holds between changes: the length of a queue, or the number of busy servers.
///
/// ```
/// use devs_core::stats::TimeWeighted;
///
/// let mut length = TimeWeighted::new(0.0, 0.0);
/// length.set(1.0, 4.0); // 0 for one second, then 4 for three
/// assert_eq!(length.mean(4.0), 3.0);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct TimeWeighted<T: Time = f64> {
    start: T,
    changed: T,
    level: f64,
    area: f64,
}

impl<T: Time> TimeWeighted<T> {
    /// A level that is measured from the time `start`. Changes before then set the level and add nothing to the
    /// mean, so a `start` in the future leaves out a warm-up period.
    pub const fn new(start: T, level: f64) -> Self {
        Self { start, changed: start, level, area: 0.0 }
    }

    /// Changes the level at the time `now`. A time before the last change counts as the time of that change.
    #[inline]
    pub fn set(&mut self, now: T, level: f64) {
        if now > self.changed {
            self.area = self.integral(now);
            self.changed = now;
        }
        self.level = level;
    }

    /// Forgets the past, keeps the level, and measures from `start`.
    pub fn reset(&mut self, start: T) {
        *self = Self::new(start, self.level);
    }

    /// The level as last set.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The level times the seconds that it held, summed from the start until `now`.
    #[inline]
    pub fn integral(&self, now: T) -> f64 {
        if now > self.changed { self.area + self.level * (now - self.changed).as_secs_f64() } else { self.area }
    }

    /// The mean level from the start until `now`, or until the last change if that is later. NaN if no time has
    /// passed.
    pub fn mean(&self, now: T) -> f64 {
        let end = if now > self.changed { now } else { self.changed };
        self.integral(end) / (end - self.start).as_secs_f64()
    }
}
