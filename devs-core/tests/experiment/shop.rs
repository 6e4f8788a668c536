//! An M/M/c queue from the kit, with one arrival in a unit of time.

use devs_core::blocks::{Durations, Queue, Source};
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    pub struct Shop { pub door: Source, pub till: Queue }
    door.job -> till.job;
}

impl Shop {
    pub fn new(seed: u64, servers: usize, service: f64) -> Self {
        Self {
            door: Source::new(Durations::exponential(1.0, Random::new(seed, 0))),
            till: Queue::new(servers, Durations::exponential(service, Random::new(seed, 1))),
        }
    }
}

/// With one server, the long-run mean of both the wait and the length of the line.
pub fn in_theory(load: f64) -> f64 {
    load * load / (1.0 - load)
}

pub fn line(run: &Simulation<Shop>) -> [(&'static str, f64); 1] {
    [("line", run.model().till.statistics().waiting.mean(run.now()))]
}
