//! Lets one warm executive have many futures.

use super::Executive;
use crate::Time;
use crate::random::{Random, Reseed};

impl<M, T: Time> Reseed for Executive<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.seed = Random::derive_seed(self.seed, seed);
        self.tasks.iter_mut().for_each(|task| task.random.reseed(seed));
        self.connections.iter_mut().for_each(|connection| connection.random.reseed(seed));
    }
}

/// A job or a sample that is under way counts in full when it ends.
#[cfg(feature = "stats")]
impl<M, T: Time> crate::stats::ResetStatistics<T> for Executive<M, T> {
    fn reset_statistics(&mut self, now: T) {
        if self.started.is_none() {
            return;
        }
        let now = super::block::to_duration(now).unwrap_or(self.now);
        self.pass_time(now.min(self.wake.unwrap_or(now)).max(self.now));
        self.started = Some(self.now);
        self.tasks.iter_mut().for_each(|task| task.counts = Default::default());
        self.processors.iter_mut().for_each(|processor| processor.busy = Default::default());
        for flow in &mut self.flows {
            (flow.samples, flow.late, flow.total, flow.extremes) = Default::default();
        }
    }
}
