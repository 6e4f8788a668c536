//! What a plain loop needs in place of the kit's queue and stopwatch. It keeps the same statistics, with the same code.

use std::collections::VecDeque;

use devs_core::blocks::Durations;
use devs_core::stats::{Quantiles, Tally, TimeWeighted};

use super::Counts;

#[derive(Default)]
pub(super) struct Times {
    pub(super) tally: Tally,
    quantiles: Quantiles,
}

impl Times {
    #[inline]
    pub(super) fn record(&mut self, time: f64) {
        self.tally.record(time);
        self.quantiles.record(time);
    }
}

/// Jobs that have left, checked by the mean and the longest of their times in the system.
pub(super) fn counts(visits: &Tally) -> Counts {
    Counts { events: visits.count(), checks: [visits.mean().to_bits(), visits.max().to_bits()] }
}

/// A job that is being served. Times are the bits of an `f64`, which sort as it does.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Service {
    pub(super) end: u64,
    pub(super) created: u64,
}

/// Servers with one line. The caller keeps the services that it starts.
pub(super) struct Counter {
    services: Durations,
    servers: usize,
    busy: usize,
    /// When each waiting job was created, and when it joined.
    line: VecDeque<[f64; 2]>,
    waits: Times,
    levels: [TimeWeighted; 2],
}

impl Counter {
    pub(super) fn new(servers: usize, services: Durations) -> Self {
        let levels = [(); 2].map(|()| TimeWeighted::new(0.0, 0.0));
        Self { services, servers, busy: 0, line: VecDeque::new(), waits: Times::default(), levels }
    }

    #[inline]
    pub(super) fn arrive(&mut self, created: f64, now: f64) -> Option<Service> {
        if self.busy == self.servers {
            self.line.push_back([created, now]);
            self.levels[0].set(now, self.line.len() as f64);
            return None;
        }
        self.busy += 1;
        self.levels[1].set(now, self.busy as f64);
        Some(self.start(created, 0.0, now))
    }

    #[inline]
    pub(super) fn depart(&mut self, now: f64) -> Option<Service> {
        let Some([created, joined]) = self.line.pop_front() else {
            self.busy -= 1;
            self.levels[1].set(now, self.busy as f64);
            return None;
        };
        self.levels[0].set(now, self.line.len() as f64);
        Some(self.start(created, now - joined, now))
    }

    #[inline]
    fn start(&mut self, created: f64, wait: f64, now: f64) -> Service {
        self.waits.record(wait);
        Service { end: (now + self.services.draw().unwrap()).to_bits(), created: created.to_bits() }
    }
}
