//! The block that gathers jobs into groups.

use alloc::vec::Vec;

use super::Job;
use super::absence::Absence;
use super::durations::checked;
use crate::{Context, Next, Time, atomic, behavior};

/// Gathers jobs, and sends them on as one message when there are enough of them or time is up.
///
/// A job that arrives just as time is up begins the next batch.
///
/// ```
/// use devs_core::blocks::Batcher;
///
/// // A shuttle leaves when it has 12 passengers, or 600 s after the first one boarded.
/// let shuttle: Batcher = Batcher::new(12).timeout(600.0);
/// ```
#[atomic(
    states(
        /// No job is here.
        Empty = INF,
        /// A batch has begun.
        Filling = self.timeout.unwrap_or(T::INFINITY),
        /// Sending the batches that are full.
        Full = 0,
    ),
    in(
        /// A job for the batch.
        job: M,
    ),
    out(
        /// The jobs of a batch, in order of arrival. It is never empty.
        batch: Vec<M>,
    ),
    watch(pending()),
    show = |batcher, _, f| write!(f, "{} gathered for batches of {}", batcher.pending(), batcher.size),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Batcher<M = Job, T: Time = f64> {
    size: usize,
    timeout: Option<T>,
    jobs: Vec<M>,
    /// Between two lives, the time that the batch has left, if that is finite.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    remaining: Option<T>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Absence::is_none"))]
    absence: Absence<T>,
}

impl<M, T: Time> Batcher<M, T> {
    /// Makes batches of `size` jobs, however long that takes.
    pub fn new(size: usize) -> Self {
        Self { size, timeout: None, jobs: Vec::new(), remaining: None, absence: Absence::default() }
    }

    /// Sends a batch that is not full once its first job has waited for `duration`.
    #[must_use]
    pub fn timeout(self, duration: T) -> Self {
        Self { timeout: Some(duration), ..self }
    }

    /// How many jobs have not been sent on yet.
    pub fn pending(&self) -> usize {
        self.jobs.len()
    }
}

#[behavior(crate = crate)]
impl<M: Clone, T: Time> Batcher<M, T> {
    #[external(_, job)]
    fn gather(&mut self, job: M, cx: Context<Self>) -> Next<Self> {
        self.jobs.push(job);
        if self.size == 0 {
            Next::fail("a batch needs room for at least one job")
        } else if let Some(Err(reason)) = self.timeout.map(checked) {
            Next::fail(reason)
        } else if self.jobs.len() >= self.size {
            Next::enter(BatcherState::Full)
        } else if cx.state() == BatcherState::Empty {
            Next::enter(BatcherState::Filling)
        } else {
            Next::resume()
        }
    }

    #[output(Filling => batch)]
    fn send_partial(&self) -> Vec<M> {
        self.jobs.clone()
    }

    #[internal(Filling => Empty)]
    fn time_out(&mut self) {
        self.jobs.clear();
    }

    #[output(Full => batch)]
    fn send_full(&self) -> impl Iterator<Item = Vec<M>> {
        self.jobs.chunks_exact(self.size).map(<[M]>::to_vec)
    }

    #[internal(Full if self.jobs.len().is_multiple_of(self.size) => Empty)]
    fn rest(&mut self) {
        self.jobs.clear();
    }

    // What is left over came at this instant, so its time starts now.
    #[internal(Full => Filling)]
    fn keep_the_rest(&mut self) {
        self.jobs.drain(..self.jobs.len() / self.size * self.size);
    }

    #[start]
    fn go_on(&mut self, cx: Context<Self>) -> Next<Self> {
        let remaining = self.remaining.take().unwrap_or(T::INFINITY);
        match self.absence.end(cx.now(), self.pending() > 0) {
            Err(reason) => Next::fail(reason),
            Ok(_) if self.jobs.is_empty() => Next::enter(BatcherState::Empty),
            Ok(_) if self.jobs.len() >= self.size => Next::enter(BatcherState::Full),
            Ok(_) => Next::hold(BatcherState::Filling, remaining),
        }
    }

    #[end]
    fn pause(&mut self, cx: Context<Self>) {
        self.absence.begin(cx.now());
        self.remaining = Some(cx.remaining()).filter(|&remaining| remaining < T::INFINITY);
    }
}
