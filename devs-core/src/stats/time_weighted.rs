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
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "core::ops::Not::not"))]
    is_paused: bool,
}

impl<T: Time> TimeWeighted<T> {
    /// A level that is measured from the time `start`. Changes before then set the level and add nothing to the
    /// mean, so a `start` in the future leaves out a warm-up period.
    pub const fn new(start: T, level: f64) -> Self {
        Self { start, changed: start, level, area: 0.0, is_paused: false }
    }

    /// Changes the level at the time `now`. A time before the last change counts as the time of that change.
    #[inline]
    pub fn set(&mut self, now: T, level: f64) {
        if self.counts_until(now) {
            self.area = self.integral(now);
            self.changed = now;
        }
        self.level = level;
    }

    /// Forgets the past, keeps the level, and measures from `start`.
    pub fn reset(&mut self, start: T) {
        *self = Self::new(start, self.level);
    }

    /// Stops measuring at `now`, as when a model's life ends. Figures asked for later are those of that moment.
    pub fn pause(&mut self, now: T) {
        self.set(now, self.level);
        self.is_paused = true;
    }

    /// Measures on from `now`, and leaves out the time since the pause, or without one since the last change. `now`
    /// may be on the clock of another run.
    pub fn resume(&mut self, now: T) {
        self.start = if self.changed > self.start { now - (self.changed - self.start) } else { now };
        (self.changed, self.is_paused) = (now, false);
    }

    /// The level as last set.
    pub fn level(&self) -> f64 {
        self.level
    }

    /// The level times the seconds that it held, summed from the start until `now`.
    #[inline]
    pub fn integral(&self, now: T) -> f64 {
        if self.counts_until(now) { self.area + self.level * (now - self.changed).as_secs_f64() } else { self.area }
    }

    /// The mean level from the start until `now`, or until the last change if that is later. NaN if no time has
    /// passed.
    pub fn mean(&self, now: T) -> f64 {
        let end = if self.counts_until(now) { now } else { self.changed };
        self.integral(end) / (end - self.start).as_secs_f64()
    }

    /// As `set`, for one who knows that it is not paused.
    #[cfg(feature = "blocks")]
    #[inline]
    pub(crate) fn set_unpaused(&mut self, now: T, level: f64) {
        if now > self.changed {
            self.area += self.level * (now - self.changed).as_secs_f64();
            self.changed = now;
        }
        self.level = level;
    }

    /// The time of the last change, or of the start if that is later.
    #[cfg(feature = "blocks")]
    pub(crate) fn changed(&self) -> T {
        self.changed
    }

    /// As `reset`, for one who does not know the time: the level is known to hold only since its last change.
    #[cfg(feature = "blocks")]
    pub(crate) fn forget_before(&mut self, start: T) {
        let start = if self.changed > self.start && self.changed > start { self.changed } else { start };
        *self = Self { is_paused: self.is_paused, ..Self::new(start, self.level) };
    }

    /// Whether there is time to measure between the last change and `now`.
    #[inline]
    pub(crate) fn counts_until(&self, now: T) -> bool {
        now > self.changed && !self.is_paused
    }
}
