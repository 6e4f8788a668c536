//! The block that makes jobs wait for servers.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::hint::cold_path;
use core::mem;

use super::absence::Absence;
use super::durations::{checked, checked_warm_up, level};
use super::line::{Calendar, Line};
use super::{Durations, Job, QueueStatistics, Request};
use crate::random::{Random, Reseed};
use crate::stats::ResetStatistics;
use crate::{Behavior, Context, Next, Time, atomic};

/// One waiting line in front of several equal servers.
///
/// Jobs are served in order of arrival, except that a [`Request`] of higher priority goes first. Jobs that arrive in
/// one step get the free servers and places in that same order, those on `job` before those on `request`. A service
/// that ends in a step frees its server for the waiting jobs and the arrivals of that step alike.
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
    show = super::summaries::queue,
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
    serving: Calendar<T, M>,
    rejected: Vec<M>,
    /// Numbered, since a stable sort would allocate. It is empty between transitions, and kept for its memory.
    #[cfg_attr(feature = "serde", serde(skip, default = "Vec::new"))]
    arrivals: Vec<(usize, Request<M, T>)>,
    has_had_input: bool,
    statistics: QueueStatistics<T>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Absence::is_none"))]
    absence: Absence<T>,
}

impl<M, T: Time> Queue<M, T> {
    /// So many `servers`, which take the durations of `service`, and a line that may grow without bound.
    pub fn new(servers: usize, service: Durations<T>) -> Self {
        Self {
            servers,
            room: None,
            service,
            waiting: Line::new(),
            serving: Calendar::new(),
            rejected: Vec::new(),
            arrivals: Vec::new(),
            has_had_input: false,
            statistics: QueueStatistics::default(),
            absence: Absence::default(),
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
        self.statistics.start = end;
        self.statistics.reset(end);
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
    #[cold]
    fn open(&mut self, birth: T) -> Result<(), &'static str> {
        if self.servers == 0 {
            return Err("a queue needs at least one server");
        }
        checked_warm_up(self.statistics.start)?;
        // A queue that joined the run late was not idle before it was there. One from a snapshot may learn that here.
        if self.statistics.busy.counts_until(birth) {
            self.statistics.resume(birth);
        }
        self.has_had_input = true;
        Ok(())
    }

    /// A server is free only if no job of the same or a higher priority is waiting.
    #[inline(always)]
    fn admit(&mut self, request: Request<M, T>, now: T) -> Result<(), &'static str> {
        let is_measured = now >= self.statistics.start;
        self.statistics.arrived += u64::from(is_measured);
        if self.busy() < self.servers {
            self.serve(request, T::ZERO, now)?;
        } else if self.room.is_some_and(|places| self.waiting() >= places) {
            self.statistics.rejected += u64::from(is_measured);
            self.rejected.push(request.job);
        } else {
            self.waiting.push(Reverse(request.priority), (request, now));
        }
        Ok(())
    }

    /// Weighs all the arrivals of a step together with the jobs that wait.
    #[inline(never)]
    fn admit_all(&mut self, input: &mut QueueInputs<M, T>, now: T) -> Result<(), &'static str> {
        let mut arrivals = mem::take(&mut self.arrivals);
        arrivals.extend(input.job.drain().map(Request::new).chain(input.request.drain()).enumerate());
        arrivals.sort_unstable_by_key(|(number, request)| (Reverse(request.priority), *number));
        for (_, request) in arrivals.drain(..) {
            request.service.map(checked).transpose()?;
            while self.busy() < self.servers
                && self.waiting.first().is_some_and(|(first, _)| first.0 >= request.priority)
                && let Some((request, arrival)) = self.waiting.pop()
            {
                self.serve(request, now - arrival, now)?;
            }
            self.admit(request, now)?;
        }
        self.arrivals = arrivals;
        self.call_waiting(now)
    }

    #[inline(always)]
    fn call_waiting(&mut self, now: T) -> Result<(), &'static str> {
        while self.busy() < self.servers
            && let Some((request, arrival)) = self.waiting.pop()
        {
            self.serve(request, now - arrival, now)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn serve(&mut self, request: Request<M, T>, wait: T, now: T) -> Result<(), &'static str> {
        let duration = match request.service {
            Some(duration) => duration,
            None => self.service.draw()?,
        };
        self.serving.push(now + duration, request.job);
        if let Some(statistics) = self.statistics.measuring(now) {
            let wait = wait.as_secs_f64();
            statistics.wait.record(wait);
            statistics.wait_quantiles.record(wait);
        }
        Ok(())
    }

    /// Lets go of what the output function has sent.
    #[inline(always)]
    fn release(&mut self, now: T) {
        self.rejected.clear();
        let served = self.serving.remove_due(now);
        if let Some(statistics) = self.statistics.measuring(now) {
            statistics.served += served as u64;
        }
    }

    /// Ends a transition.
    #[inline(always)]
    fn plan(&mut self, outcome: Result<(), &'static str>, now: T) -> Next<Self> {
        if let Err(reason) = outcome {
            cold_path();
            return Next::fail(reason);
        }
        self.statistics.waiting.set_unpaused(now, level(self.waiting()));
        self.statistics.busy.set_unpaused(now, level(self.busy()));
        match self.serving.first_time() {
            _ if !self.rejected.is_empty() => Next::enter(QueueState::Rejecting),
            Some(end) => Next::until(QueueState::Busy, end),
            None => Next::enter(QueueState::Idle),
        }
    }
}

impl<M: Clone, T: Time> Behavior for Queue<M, T> {
    #[inline]
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        self.serving.for_each_due(cx.now(), |job| out.done.send(job.clone()));
        if !self.rejected.is_empty() {
            cold_path();
            out.rejected.extend(self.rejected.iter().cloned());
        }
    }

    #[inline]
    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.release(cx.now());
        let outcome = self.call_waiting(cx.now());
        self.plan(outcome, cx.now())
    }

    #[inline]
    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        if !self.has_had_input
            && let Err(reason) = self.open(cx.now() - cx.elapsed())
        {
            return Next::fail(reason);
        }
        let outcome = if input.job.len() == 1
            && input.request.is_empty()
            && let Some(job) = input.job.drain().next()
        {
            self.admit(Request::new(job), cx.now())
        } else {
            self.admit_all(input, cx.now())
        };
        self.plan(outcome, cx.now())
    }

    #[inline]
    fn confluent(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        cold_path();
        self.release(cx.now());
        let outcome = self.admit_all(input, cx.now());
        self.plan(outcome, cx.now())
    }

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        let holds_jobs = self.busy() + self.waiting() + self.rejected.len() > 0;
        let outcome = self.absence.end(cx.now(), holds_jobs).map(|away| self.serving.postpone(away));
        self.statistics.resume(cx.now());
        self.plan(outcome, cx.now())
    }

    fn end_life(&mut self, cx: Context<Self>) {
        self.absence.begin(cx.now());
        self.statistics.pause(cx.now());
    }
}

impl<M, T: Time> Reseed for Queue<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.service.__each_stream(visit);
    }
}

impl<M, T: Time> ResetStatistics<T> for Queue<M, T> {
    fn reset_statistics(&mut self, now: T) {
        self.statistics.reset(now);
    }
}
