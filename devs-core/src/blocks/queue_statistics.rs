//! What a queue measures of itself.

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
    pub(super) start: T,
}

impl<T: Time> QueueStatistics<T> {
    pub(super) fn start_at(&mut self, time: T) {
        self.start = time;
        self.waiting.reset(time);
        self.busy.reset(time);
    }

    /// The statistics, if what happens at `now` counts.
    #[inline]
    pub(super) fn measuring(&mut self, now: T) -> Option<&mut Self> {
        (now >= self.start).then_some(self)
    }
}
