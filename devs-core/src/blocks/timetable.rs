//! A value that changes at given times.

use alloc::vec::Vec;

use crate::Time;

/// A value that changes at given times of the run: the servers on shift, or a rate of arrivals.
///
/// ```
/// use devs_core::blocks::Timetable;
///
/// // Each day nobody until 8, three until 16, one until 22, and then nobody.
/// let clerks = Timetable::new([(0.0, 0), (8.0, 3), (16.0, 1), (22.0, 0)]).repeat(24.0);
/// ```
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "V: serde::Deserialize<'de>")))]
pub struct Timetable<V, T: Time = f64> {
    entries: Vec<(T, V)>,
    period: Option<T>,
    /// The start of the present round, and the entry that holds.
    round: T,
    place: usize,
}

impl<V: Copy, T: Time> Timetable<V, T> {
    /// Each value holds from its time on. The times rise, and the first is zero.
    pub fn new(entries: impl IntoIterator<Item = (T, V)>) -> Self {
        Self { entries: entries.into_iter().collect(), period: None, round: T::ZERO, place: 0 }
    }

    /// Starts over after each `period`. Otherwise the last value holds for ever.
    #[must_use]
    pub fn repeat(self, period: T) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Checks the table, and finds the entry that holds at `now`. It comes before any other call.
    pub(super) fn start(&mut self, now: T) -> Result<(), &'static str> {
        let times = || self.entries.iter().map(|entry| entry.0);
        if times().next() != Some(T::ZERO) || !times().is_sorted_by(|a, b| a < b) {
            return Err("the times of a timetable must start at zero and rise");
        }
        if self.period.is_some_and(|period| !times().all(|time| time < period)) {
            return Err("the period of a timetable must be longer than its last time");
        }
        (self.round, self.place) = (T::ZERO, 0);
        self.advance(now).map(drop)
    }

    /// Moves on to the entry that holds at `now`, and says whether that is a later one.
    pub(super) fn advance(&mut self, now: T) -> Result<bool, &'static str> {
        let has_changed = self.next_change() <= now;
        while self.next_change() <= now {
            if self.place + 1 < self.entries.len() {
                self.place += 1;
            } else if self.next_change() > self.round {
                (self.round, self.place) = (self.next_change(), 0);
            } else {
                return Err("the period of a timetable is too short for the precision of the clock");
            }
        }
        Ok(has_changed)
    }

    pub(super) fn value(&self) -> V {
        self.entries[self.place].1
    }

    pub(super) fn values(&self) -> impl Iterator<Item = V> {
        self.entries.iter().map(|entry| entry.1)
    }

    pub(super) fn next_change(&self) -> T {
        let offset = self.entries.get(self.place + 1).map(|entry| entry.0).or(self.period);
        offset.map_or(T::INFINITY, |offset| self.round + offset)
    }
}
