//! The block that holds each job for a while.

use super::absence::Absence;
use super::line::Calendar;
use super::{Durations, Job};
use crate::random::{Random, Reseed};
use crate::{Context, Next, Time, atomic, behavior};

/// Holds each job for a duration, any number of them at once: a journey, a network, a time to think.
///
/// With random durations, jobs overtake each other. Those that leave at one instant keep their order of arrival.
#[atomic(
    states(
        /// No job is here.
        Idle = INF,
        /// Holding jobs, until the first one leaves.
        Holding = _,
    ),
    in(
        /// A job to hold.
        job: M,
    ),
    out(
        /// A job whose time is up.
        done: M,
    ),
    watch(pending()),
    show = |delay, _, f| write!(f, "{} under way", delay.pending()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Delay<M = Job, T: Time = f64> {
    durations: Durations<T>,
    /// By the time of leaving.
    held: Calendar<T, M>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Absence::is_none"))]
    absence: Absence<T>,
}

impl<M, T: Time> Delay<M, T> {
    /// A delay that holds each job for the next of `durations`.
    pub fn new(durations: Durations<T>) -> Self {
        Self { durations, held: Calendar::new(), absence: Absence::default() }
    }

    /// How many jobs it holds.
    pub fn pending(&self) -> usize {
        self.held.len()
    }

    fn plan(&self) -> Next<Self> {
        self.held.first_time().map_or(Next::enter(DelayState::Idle), |end| Next::until(DelayState::Holding, end))
    }
}

#[behavior(crate = crate)]
impl<M: Clone, T: Time> Delay<M, T> {
    #[external(_, job)]
    fn hold(&mut self, job: M, cx: Context<Self>) -> Next<Self> {
        self.durations.draw().map_or_else(Next::fail, |duration| {
            self.held.push(cx.now() + duration, job);
            self.plan()
        })
    }

    #[output(Holding => done)]
    fn send(&self, cx: Context<Self>) -> impl Iterator<Item = M> {
        self.held.due(cx.now()).cloned()
    }

    #[internal(Holding)]
    fn release(&mut self, cx: Context<Self>) -> Next<Self> {
        self.held.remove_due(cx.now());
        self.plan()
    }

    #[start]
    fn go_on(&mut self, cx: Context<Self>) -> Next<Self> {
        let away = self.absence.end(cx.now(), self.pending() > 0);
        away.map(|away| self.held.postpone(away)).map_or_else(Next::fail, |()| self.plan())
    }

    #[end]
    fn pause(&mut self, cx: Context<Self>) {
        self.absence.begin(cx.now());
    }
}

impl<M, T: Time> Reseed for Delay<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.durations.__each_stream(visit);
    }
}
