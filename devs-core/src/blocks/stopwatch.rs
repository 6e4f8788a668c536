//! The block that measures how long things took.

use super::durations::checked_warm_up;
use crate::stats::{Quantiles, ResetStatistics, Tally};
use crate::{Context, Time, atomic, behavior};

/// Is sent the time at which something began, and measures the seconds since then.
///
/// The coupling `till.done.map(|job| job.created) -> visits.since` measures each job's time in the system.
#[atomic(
    states(
        /// Its only state.
        Open = INF,
    ),
    in(
        /// When the thing that has just ended began.
        since: T,
    ),
    show = super::summaries::stopwatch,
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct Stopwatch<T: Time = f64> {
    warm_up: T,
    times: Tally,
    quantiles: Quantiles,
}

impl<T: Time> Stopwatch<T> {
    /// A stopwatch that has measured nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Leaves out whatever ends before the time `end`.
    #[must_use]
    pub fn warm_up(self, end: T) -> Self {
        Self { warm_up: end, ..Self::new() }
    }

    /// The count, mean and spread of the times.
    pub fn times(&self) -> &Tally {
        &self.times
    }

    /// The quantiles of the times.
    pub fn quantiles(&self) -> &Quantiles {
        &self.quantiles
    }
}

#[behavior(crate = crate)]
impl<T: Time> Stopwatch<T> {
    #[external(Open, since => resume)]
    #[inline]
    fn measure(&mut self, since: T, cx: Context<Self>) -> Result<(), &'static str> {
        let seconds = (cx.now() - since).as_secs_f64();
        // The bits of all that is negative or NaN come after those of infinity.
        if seconds.to_bits() >= f64::INFINITY.to_bits() {
            return Err("the time on `since` is in the future, or not a finite number");
        }
        if cx.now() >= checked_warm_up(self.warm_up)? {
            self.times.record(seconds);
            self.quantiles.record(seconds);
        }
        Ok(())
    }
}

impl<T: Time> ResetStatistics<T> for Stopwatch<T> {
    fn reset_statistics(&mut self, _: T) {
        self.times.reset();
        self.quantiles.reset();
    }
}
