//! The block where jobs end.

use alloc::vec::Vec;

use super::Job;
use crate::stats::ResetStatistics;
use crate::{Context, Time, atomic, behavior};

/// Counts the jobs that reach it, and keeps them if asked to.
#[atomic(
    states(
        /// Its only state.
        Open = INF,
    ),
    in(
        /// A job that has come to its end.
        job: M,
    ),
    watch(count),
    show = |sink, _, f| write!(f, "{} received", sink.count),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Sink<M = Job, T: Time = f64> {
    count: u64,
    received: Option<Vec<(T, M)>>,
}

impl<M, T: Time> Sink<M, T> {
    /// A sink that only counts, in constant memory.
    pub const fn new() -> Self {
        Self { count: 0, received: None }
    }

    /// A sink that also keeps every job, for [`received`](Self::received).
    pub const fn recording() -> Self {
        Self { count: 0, received: Some(Vec::new()) }
    }

    /// How many jobs have come.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// Each job with the time at which it came. It is empty unless the sink is [recording](Self::recording).
    pub fn received(&self) -> &[(T, M)] {
        self.received.as_deref().unwrap_or_default()
    }
}

impl<M, T: Time> Default for Sink<M, T> {
    fn default() -> Self {
        Self::new()
    }
}

#[behavior(crate = crate)]
impl<M, T: Time> Sink<M, T> {
    #[external(Open, job => resume)]
    fn take(&mut self, job: M, cx: Context<Self>) {
        self.count += 1;
        if let Some(received) = &mut self.received {
            received.push((cx.now(), job));
        }
    }
}

impl<M, T: Time> ResetStatistics<T> for Sink<M, T> {
    fn reset_statistics(&mut self, _: T) {
        self.count = 0;
        self.received.iter_mut().for_each(Vec::clear);
    }
}
