//! The block that makes jobs wait for servers.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::mem;

use super::durations::{checked, checked_warm_up};
use super::line::Line;
use super::{Durations, Job, QueueStatistics, Request};
use crate::{Behavior, Context, Next, Time, atomic};

/// One waiting line in front of several equal servers.
///
/// Jobs are served in order of arrival, except that a [`Request`] of higher priority goes first. Jobs that arrive in
/// one step get the free servers and places in that same order, those on `job` before those on `request`. A service
/// that ends in a step frees its server for the arrivals of that step.
///
/// ```
/// use devs_core::blocks::{Durations, Queue};
/// use devs_core::random::Random;
///
/// // Three pumps, and room for two more cars.
/// let pumps: Queue = Queue::new(3, Durations::uniform(120.0, 300.0, Random::new(1, 0))).waiting_room(2);
/// ```
#[atomic(
    states(
        /// No job is here.
        Idle = INF,
        /// Serving, until the first service ends.
        Busy = _,
        /// Sending on the jobs that found no room.
        Rejecting = 0,
    ),
    in(
        /// A job of priority 0.
        job: M,
        /// A job with a priority or a service time of its own.
        request: Request<M, T>,
    ),
    out(
        /// A job whose service has ended.
        done: M,
        /// A job that found the waiting room full, at the time of its arrival.
        rejected: M,
    ),
    watch(waiting(), busy()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Queue<M = Job, T: Time = f64> {
    servers: usize,
    room: Option<usize>,
    service: Durations<T>,
    /// By priority, each with its time of arrival.
    waiting: Line<Reverse<i64>, (Request<M, T>, T)>,
    /// By the end of service.
    serving: Line<T, M>,
    rejected: Vec<M>,
    /// Empty between transitions, and kept for its memory.
    #[cfg_attr(feature = "serde", serde(skip, default = "Vec::new"))]
    arrivals: Vec<Request<M, T>>,
    has_had_input: bool,
    statistics: QueueStatistics<T>,
}

impl<M, T: Time> Queue<M, T> {
    /// So many `servers`, which take the durations of `service`, and a line that may grow without bound.
    pub fn new(servers: usize, service: Durations<T>) -> Self {
        Self {
            servers,
            room: None,
            service,
            waiting: Line::new(),
            serving: Line::new(),
            rejected: Vec::new(),
            arrivals: Vec::new(),
            has_had_input: false,
            statistics: QueueStatistics::default(),
        }
    }

    /// Lets at most `places` jobs wait, besides those being served. A job that finds no place, whatever its
    /// priority, leaves by the port `rejected`.
    #[must_use]
    pub fn waiting_room(self, places: usize) -> Self {
        Self { room: Some(places), ..self }
    }

    /// Leaves whatever happens before the time `end` out of the statistics.
    #[must_use]
    pub fn warm_up(mut self, end: T) -> Self {
        self.statistics.start_at(end);
        self
    }

    /// The number of servers.
    pub fn servers(&self) -> usize {
        self.servers
    }

    /// How many servers are at work.
    pub fn busy(&self) -> usize {
        self.serving.len()
    }

    /// How many jobs are waiting for a server.
    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }

    /// What it has measured.
    pub fn statistics(&self) -> &QueueStatistics<T> {
        &self.statistics
    }

    /// The share of the servers' time that they have worked, up to `now`: from 0 to 1.
    pub fn utilization(&self, now: T) -> f64 {
        self.statistics.busy.mean(now) / self.servers as f64
    }

    /// Comes before the first job is admitted.
    fn open(&mut self, birth: T) -> Result<(), &'static str> {
        if self.servers == 0 {
            return Err("a queue needs at least one server");
        }
        // A queue that joined the run late was not idle before it was there.
        if birth > checked_warm_up(self.statistics.start)? {
            self.statistics.start_at(birth);
        }
        self.has_had_input = true;
        Ok(())
    }

    fn admit(&mut self, request: Request<M, T>, now: T) -> Result<(), &'static str> {
        request.service.map(checked).transpose()?;
        let is_free = self.busy() < self.servers;
        let is_rejected = !is_free && self.room.is_some_and(|places| self.waiting() >= places);
        if let Some(statistics) = self.statistics.measuring(now) {
            statistics.arrived += 1;
            statistics.rejected += u64::from(is_rejected);
        }
        if is_free {
            self.serve(request, now, now)?;
        } else if is_rejected {
            self.rejected.push(request.job);
        } else {
            self.waiting.push(Reverse(request.priority), (request, now));
        }
        Ok(())
    }

    fn serve(&mut self, request: Request<M, T>, arrival: T, now: T) -> Result<(), &'static str> {
        let duration = request.service.map_or_else(|| self.service.draw(), Ok)?;
        self.serving.push(now + duration, request.job);
        if let Some(statistics) = self.statistics.measuring(now) {
            let wait = (now - arrival).as_secs_f64();
            statistics.wait.record(wait);
            statistics.wait_quantiles.record(wait);
        }
        Ok(())
    }

    /// Ends a transition.
    fn plan(&mut self, now: T) -> Next<Self> {
        self.statistics.waiting.set(now, self.waiting() as f64);
        self.statistics.busy.set(now, self.busy() as f64);
        match self.serving.first_key() {
            _ if !self.rejected.is_empty() => Next::enter(QueueState::Rejecting),
            Some(end) => Next::until(QueueState::Busy, end),
            None => Next::enter(QueueState::Idle),
        }
    }
}

impl<M: Clone, T: Time> Behavior for Queue<M, T> {
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        self.serving.due(cx.now()).for_each(|job| out.done.send(job.clone()));
        self.rejected.iter().for_each(|job| out.rejected.send(job.clone()));
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        let now = cx.now();
        self.rejected.clear();
        let served = self.serving.remove_due(now);
        if let Some(statistics) = self.statistics.measuring(now) {
            statistics.served += served as u64;
        }
        while self.busy() < self.servers
            && let Some((request, arrival)) = self.waiting.pop()
        {
            if let Err(reason) = self.serve(request, arrival, now) {
                return Next::fail(reason);
            }
        }
        self.plan(now)
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        if !self.has_had_input
            && let Err(reason) = self.open(cx.now() - cx.elapsed())
        {
            return Next::fail(reason);
        }
        let mut arrivals = mem::take(&mut self.arrivals);
        arrivals.extend(input.job.drain().map(Request::new).chain(input.request.drain()));
        arrivals.sort_by_key(|request| Reverse(request.priority));
        let admitted = arrivals.drain(..).try_for_each(|request| self.admit(request, cx.now()));
        self.arrivals = arrivals;
        admitted.map_or_else(Next::fail, |()| self.plan(cx.now()))
    }
}
