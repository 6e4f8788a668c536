//! The model that most of these tests run: an M/M/1 queue with a service rate of 1.

use std::collections::VecDeque;

use devs_core::experiment::{Experiment, Grid, Results};
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::Tally;

fn exponential(random: &mut Random, rate: f64) -> f64 {
    -(1.0 - random.uniform()).ln() / rate
}

#[atomic(states(Wait = self.gap, Done = INF), out(job))]
pub struct Source {
    random: Random,
    rate: f64,
    gap: f64,
    left: u32,
}

impl Behavior for Source {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.job.send(());
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.left -= 1;
        self.gap = exponential(&mut self.random, self.rate);
        Next::enter(if self.left > 0 { SourceState::Wait } else { SourceState::Done })
    }
}

#[atomic(states(Idle = INF, Busy = _), in(job))]
pub struct Server {
    random: Random,
    arrivals: VecDeque<f64>,
    pub stay: Tally,
}

impl Server {
    fn serve(&mut self) -> Next<Self> {
        Next::hold(ServerState::Busy, exponential(&mut self.random, 1.0))
    }
}

impl Behavior for Server {
    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.stay.record(cx.now() - self.arrivals.pop_front().unwrap());
        if self.arrivals.is_empty() { Next::enter(ServerState::Idle) } else { self.serve() }
    }

    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.arrivals.extend(inputs.job.iter().map(|()| cx.now()));
        if cx.state() == ServerState::Idle { self.serve() } else { Next::resume() }
    }
}

coupled! {
    pub struct Queue { source: Source, pub server: Server }
    source.job -> server.job;
}

impl Queue {
    pub fn new(seed: u64, rate: f64, jobs: u32) -> Self {
        Self {
            source: Source { random: Random::new(seed, 0), rate, gap: 0.0, left: jobs },
            server: Server { random: Random::new(seed, 1), arrivals: VecDeque::new(), stay: Tally::new() },
        }
    }
}

pub fn rates() -> Grid<f64> {
    Grid::new(0.0).vary("rate", [0.3, 0.8], |rate, value| *rate = value)
}

pub fn measures(simulation: &Simulation<Queue>) -> [(&'static str, f64); 2] {
    [("stay", simulation.model().server.stay.mean()), ("end", simulation.now())]
}

/// Fifty jobs at each of the [`rates`].
pub fn sweep(experiment: Experiment<'_>) -> Results {
    experiment.run(&rates(), |seed, &rate| Queue::new(seed, rate, 50), INF, measures).unwrap()
}
