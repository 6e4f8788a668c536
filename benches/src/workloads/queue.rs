//! An M/M/1 queue at 80% load: a source, a server and a monitor.

use std::collections::VecDeque;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Counts, Sampler};
use crate::harness::Sample;

/// The workload's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Queue {
    /// How many jobs arrive; at least one.
    pub jobs: u64,
}

/// A stream of exponential delays.
#[derive(Debug, Serialize, Deserialize)]
pub struct Delays {
    sampler: Sampler,
    mean: f64,
}

impl Delays {
    /// The gaps between arrivals.
    pub fn gaps() -> Self {
        Self { sampler: Sampler::new(1), mean: 1e6 }
    }

    /// The service times.
    pub fn services() -> Self {
        Self { sampler: Sampler::new(2), mean: 8e5 }
    }

    /// The next delay.
    #[inline]
    pub fn draw(&mut self) -> f64 {
        self.sampler.exponential(self.mean).0
    }
}

/// What the monitor keeps.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Totals {
    /// Jobs that have arrived.
    pub arrived: u64,
    time_in_system: f64,
    last_departure: f64,
}

impl Totals {
    /// Counts the departure of a job that arrived at `since`.
    #[inline]
    pub fn depart(&mut self, since: f64, now: f64) {
        self.time_in_system += now - since;
        self.last_departure = now;
    }

    /// Jobs, checked by their total time in the system and the last departure.
    pub fn counts(&self) -> Counts {
        Counts { events: self.arrived, checks: [self.time_in_system as u64, self.last_departure as u64] }
    }
}

/// An empty line of arrival times, with room for more jobs than ever wait.
pub fn waiting_line() -> VecDeque<f64> {
    VecDeque::with_capacity(256)
}

#[atomic(states(Wait = self.gap, Done = INF), out(job: f64))]
struct Source {
    gaps: Delays,
    gap: f64,
    left: u64,
}

impl Behavior for Source {
    fn output(&self, cx: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.job.send(cx.now());
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.left -= 1;
        self.gap = self.gaps.draw();
        Next::enter(if self.left > 0 { SourceState::Wait } else { SourceState::Done })
    }
}

#[atomic(states(Idle = INF, Busy = self.service), in(job: f64), out(done: f64))]
struct Server {
    services: Delays,
    service: f64,
    line: VecDeque<f64>,
}

impl Server {
    fn start_service(&mut self) -> Next<Self> {
        self.service = self.services.draw();
        Next::enter(ServerState::Busy)
    }
}

impl Behavior for Server {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.done.send(self.line[0]);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.line.pop_front();
        if self.line.is_empty() { Next::enter(ServerState::Idle) } else { self.start_service() }
    }

    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        for &job in inputs.job.iter() {
            self.line.push_back(job);
        }
        if cx.state() == ServerState::Idle { self.start_service() } else { Next::resume() }
    }
}

#[atomic(states(Watch = INF), in(arrived: f64, done: f64))]
struct Monitor {
    totals: Totals,
}

impl Behavior for Monitor {
    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.totals.arrived += inputs.arrived.len() as u64;
        for &since in inputs.done.iter() {
            self.totals.depart(since, cx.now());
        }
        Next::resume()
    }
}

coupled! {
    struct System { source: Source, server: Server, monitor: Monitor }
    source.job -> server.job;
    source.job -> monitor.arrived;
    server.done -> monitor.done;
}

impl Queue {
    pub(super) const STANDARD: Self = Self { jobs: 10_000_000 };

    pub(super) fn known_counts(self) -> Option<Counts> {
        let checks = [40_142_755_586_517, 10_002_877_488_615];
        (self == Self::STANDARD).then_some(Counts { events: self.jobs, checks })
    }

    pub(super) fn run_model(self) -> Sample {
        let set_up = || {
            let mut gaps = Delays::gaps();
            Simulation::new(System {
                source: Source { gap: gaps.draw(), gaps, left: self.jobs },
                server: Server { services: Delays::services(), service: 0.0, line: waiting_line() },
                monitor: Monitor { totals: Totals::default() },
            })
        };
        Sample::of_simulation(set_up, |simulation| _ = simulation.run().unwrap(), |model| model.monitor.totals.counts())
    }

    /// The event list is two variables: the next arrival and the next departure.
    pub(super) fn run_plain(self) -> Sample {
        let run = |(line, result): &mut (VecDeque<f64>, Totals)| {
            let (mut gaps, mut services, mut totals) = (Delays::gaps(), Delays::services(), Totals::default());
            let (mut arrival, mut departure) = (gaps.draw(), INF);
            loop {
                if arrival < departure {
                    if line.is_empty() {
                        departure = arrival + services.draw();
                    }
                    line.push_back(arrival);
                    totals.arrived += 1;
                    arrival += if totals.arrived < self.jobs { gaps.draw() } else { INF };
                } else if let Some(since) = line.pop_front() {
                    totals.depart(since, departure);
                    departure += if line.is_empty() { INF } else { services.draw() };
                } else {
                    break;
                }
            }
            *result = totals;
        };
        Sample::take(|| (waiting_line(), Totals::default()), run, |(_, totals)| totals.counts())
    }
}
