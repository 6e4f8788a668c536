//! What a queue measures of itself.

use super::durations::later;
use crate::Time;
use crate::stats::{Quantiles, Tally, TimeWeighted};

/// What a [`Queue`](super::Queue) has measured since its start or the end of its warm-up. Times are in seconds.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
#[non_exhaustive]
pub struct QueueStatistics<T: Time = f64> {
    /// Jobs that came, whether or not there was room.
    pub arrived: u64,
    /// Jobs that found no room.
    pub rejected: u64,
    /// Jobs whose service has ended.
    pub served: u64,
    /// The time from a job's arrival to the start of its service, zeros included.
    pub wait: Tally,
    /// The quantiles of the same times.
    pub wait_quantiles: Quantiles,
    /// The number of jobs that are waiting, without those being served.
    pub waiting: TimeWeighted<T>,
    /// The number of servers at work.
    pub busy: TimeWeighted<T>,
    /// The end of the warm-up.
    pub(super) start: T,
}

impl<T: Time> QueueStatistics<T> {
    /// Forgets everything, and measures from `now` or from the end of the warm-up.
    pub(super) fn reset(&mut self, now: T) {
        let Self { mut waiting, mut busy, start, .. } = core::mem::take(self);
        waiting.forget_before(later(now, start));
        busy.forget_before(later(now, start));
        *self = Self { waiting, busy, start, ..Self::default() };
    }

    pub(super) fn pause(&mut self, now: T) {
        self.waiting.pause(now);
        self.busy.pause(now);
    }

    pub(super) fn resume(&mut self, now: T) {
        self.waiting.resume(later(now, self.start));
        self.busy.resume(later(now, self.start));
    }

    /// The statistics, if what happens at `now` counts.
    #[inline]
    pub(super) fn measuring(&mut self, now: T) -> Option<&mut Self> {
        (now >= self.start).then_some(self)
    }
}
