//! A rule table and the same model written by hand give the same trace.
#![cfg(feature = "random")]

use std::collections::VecDeque;

use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::{Event, EventKind};

#[atomic(states(Idle = INF, Busy = 1.5), in(job: usize; 2, flush), out(done: usize))]
#[derive(Default)]
struct Table(VecDeque<usize>);

#[behavior]
impl Table {
    #[external(Idle, job => Busy)]
    #[external(Busy, job => resume)]
    fn queue(&mut self, job: usize) {
        self.0.push_back(job);
    }

    #[external(_, flush => Idle)]
    fn flush(&mut self) {
        self.0.clear();
    }

    #[output(Busy => done)]
    fn emit(&self) -> usize {
        self.0[0]
    }

    #[internal(Busy if self.0.len() > 1 => Busy)]
    #[internal(Busy => Idle)]
    fn finish(&mut self) {
        self.0.pop_front();
    }
}

#[atomic(states(Idle = INF, Busy = 1.5), in(job: usize; 2, flush), out(done: usize))]
#[derive(Default)]
struct ByHand(VecDeque<usize>);

impl Behavior for ByHand {
    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.0.extend(input.job.drain());
        if !input.flush.is_empty() {
            self.0.clear();
            return Next::enter(ByHandState::Idle);
        }
        if cx.state() == ByHandState::Idle { Next::enter(ByHandState::Busy) } else { Next::resume() }
    }

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.done.send(self.0[0]);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.0.pop_front();
        Next::enter(if self.0.is_empty() { ByHandState::Idle } else { ByHandState::Busy })
    }
}

macro_rules! trace {
    ($model:expr, $seed:expr) => {{
        let (mut random, mut trace) = (Random::new($seed, 0), Vec::new());
        let mut sim = Simulation::new($model).with_observer(|event: &Event<'_, f64>| {
            assert!(!matches!(event.kind, EventKind::Ignored { .. }));
            // Only a table can mark a clash.
            trace.push(format!("{} {:?}", event.time, event.kind).replace("clash: true", "clash: false"));
        });
        for job in 0..60 {
            // A coarse grid, so that bags of several messages and confluent transitions are common.
            let (time, flush) = (random.below(120) as f64 * 0.5, random.chance(0.15));
            sim.schedule(time, |input| if flush { input.flush.send(()) } else { input.job.send(job) }).unwrap();
        }
        sim.run().unwrap();
        drop(sim);
        trace
    }};
}

#[test]
fn both_give_the_same_trace() {
    for seed in 0..20 {
        let trace = trace!(Table::default(), seed);
        assert!(trace.iter().any(|line| line.contains("Confluent")));
        assert_eq!(trace, trace!(ByHand::default(), seed), "seed {seed}");
    }
}
