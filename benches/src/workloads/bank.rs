//! The model of the example `bank` and of the tutorial: a source, a queue and a stopwatch from the kit.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use devs_core::blocks::{Durations, Queue, Source, Stopwatch};
use devs_core::prelude::*;
use devs_core::random::Random;

use super::counter::{Counter, Service, Times, counts};
use crate::harness::Sample;

/// The workload's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bank {
    /// How many servers there are.
    pub tellers: usize,
    /// The share of the time that they are busy.
    pub load: f64,
    /// How many customers arrive; at least one.
    pub customers: u64,
}

coupled! {
    struct Branch { door: Source, tellers: Queue, visits: Stopwatch }
    door.job -> tellers.job;
    tellers.done.map(|customer| customer.created) -> visits.since;
}

impl Bank {
    /// The second has the example's default tellers and load.
    pub(super) const STANDARD: [Self; 3] = [Self::of(1, 0.8), Self::of(3, 0.6), Self::of(100, 0.8)];

    const fn of(tellers: usize, load: f64) -> Self {
        Self { tellers, load, customers: 2_000_000 }
    }

    fn gaps() -> Durations {
        Durations::exponential(1.0, Random::new(1, 0))
    }

    fn services(self) -> Durations {
        Durations::exponential(self.load * self.tellers as f64, Random::new(1, 1))
    }

    pub(super) fn run_model(self) -> Sample {
        let set_up = || {
            let (door, tellers) = (Source::new(Self::gaps()), Queue::new(self.tellers, self.services()));
            Simulation::new(Branch { door: door.limit(self.customers), tellers, visits: Stopwatch::new() })
        };
        Sample::of_simulation(set_up, |simulation| _ = simulation.run().unwrap(), |bank| counts(bank.visits.times()))
    }

    /// The next arrival is a variable, and the services are in a binary heap.
    pub(super) fn run_plain(self) -> Sample {
        let run = |(tellers, visits): &mut (Counter, Times)| {
            let (mut gaps, mut services) = (Self::gaps(), BinaryHeap::new());
            let (mut arrival, mut left) = (gaps.draw().unwrap(), self.customers);
            while left > 0 || !services.is_empty() {
                let started = match services.peek().map(|&Reverse(service): &Reverse<Service>| service) {
                    Some(Service { end, created }) if end <= arrival.to_bits() => {
                        services.pop();
                        visits.record(f64::from_bits(end) - f64::from_bits(created));
                        tellers.depart(f64::from_bits(end))
                    }
                    _ => {
                        let now = arrival;
                        left -= 1;
                        arrival += if left > 0 { gaps.draw().unwrap() } else { INF };
                        tellers.arrive(now, now)
                    }
                };
                if let Some(service) = started {
                    services.push(Reverse(service));
                }
            }
        };
        let set_up = || (Counter::new(self.tellers, self.services()), Times::default());
        Sample::take(set_up, run, |(_, visits)| counts(&visits.tally))
    }
}
