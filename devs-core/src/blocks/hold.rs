//! The block that holds each job for as long as that job says.

use super::Job;
use super::absence::Absence;
use super::durations::checked;
use super::line::Calendar;
use crate::{Behavior, Context, Next, Time, atomic};

/// A [`Delay`](super::Delay) whose durations come with the jobs, as in
/// `pumps.done.map(|car| (car, car.litres / 2.0)) -> filling.job`. Where a stay may be cut short, use a
/// [`Station`](super::Station) with `usize::MAX` servers, and its port `withdraw`.
#[atomic(
    states(
        /// No job is here.
        Idle = INF,
        /// Holding jobs, until the first one leaves.
        Holding = _,
    ),
    in(
        /// A job, and how long to hold it.
        job: (M, T),
    ),
    out(
        /// A job whose time is up.
        done: M,
    ),
    watch(pending()),
    show = |hold, _, f| write!(f, "{} under way", hold.pending()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Hold<M = Job, T: Time = f64> {
    held: Calendar<T, M>,
    absence: Absence<T>,
}

impl<M, T: Time> Hold<M, T> {
    /// One that holds no job.
    pub fn new() -> Self {
        Self { held: Calendar::new(), absence: Absence::default() }
    }

    /// How many jobs it holds.
    pub fn pending(&self) -> usize {
        self.held.len()
    }

    fn plan(&self) -> Next<Self> {
        self.held.first_time().map_or(Next::enter(HoldState::Idle), |end| Next::until(HoldState::Holding, end))
    }
}

impl<M, T: Time> Default for Hold<M, T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<M: Clone, T: Time> Behavior for Hold<M, T> {
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        self.held.for_each_due(cx.now(), |job| out.done.send(job.clone()));
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.held.remove_due(cx.now());
        self.plan()
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let hold = |(job, duration)| checked(duration).map(|duration| self.held.push(cx.now() + duration, job));
        input.job.drain().try_for_each(hold).map_or_else(Next::fail, |()| self.plan())
    }

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        let away = self.absence.end(cx.now(), self.pending() > 0);
        away.map(|away| self.held.postpone(away)).map_or_else(Next::fail, |()| self.plan())
    }

    fn end_life(&mut self, cx: Context<Self>) {
        self.absence.begin(cx.now());
    }
}
