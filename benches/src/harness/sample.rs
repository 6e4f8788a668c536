//! Measures one run of one workload on one engine.

use std::hint::black_box;
use std::time::Instant;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::allocator::Heap;
use crate::workloads::Counts;

/// What one run cost and what it computed.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Sample {
    /// Seconds to build the model and make it ready for its first event.
    pub set_up: f64,
    /// Seconds in the simulation loop.
    pub run: f64,
    /// The most heap memory held at once, plus the size of the engine's root value.
    pub peak_bytes: u64,
    /// Allocations and reallocations in the simulation loop.
    pub allocations: u64,
    /// What the engine holds beside the model at the end of the run, where the two can be told apart.
    pub scheduler_bytes: Option<u64>,
    /// What the run computed.
    pub counts: Counts,
}

impl Sample {
    /// Times `set_up` and then `run`. Reading the counts and freeing the model are not timed.
    pub fn take<S>(set_up: impl FnOnce() -> S, run: impl FnOnce(&mut S), counts: impl FnOnce(S) -> Counts) -> Self {
        let before = Heap::reset_peak();
        let start = Instant::now();
        let mut engine = set_up();
        black_box(&mut engine);
        let set_up = start.elapsed().as_secs_f64();

        let ready = Heap::now();
        let start = Instant::now();
        run(&mut engine);
        black_box(&mut engine);
        let run = start.elapsed().as_secs_f64();

        let after = Heap::now();
        Self {
            set_up,
            run,
            peak_bytes: (after.peak.abs_diff(before.bytes) + size_of::<S>()) as u64,
            allocations: after.allocations - ready.allocations,
            scheduler_bytes: None,
            counts: counts(engine),
        }
    }

    /// The same for this library, whose scheduler is whatever is freed when a simulation gives its model back.
    pub(crate) fn of_simulation<M: Model>(
        set_up: impl FnOnce() -> Simulation<M>,
        run: impl FnOnce(&mut Simulation<M>),
        counts: impl FnOnce(&M) -> Counts,
    ) -> Self {
        let mut scheduler_bytes = size_of::<Simulation<M>>() - size_of::<M>();
        let sample = Self::take(set_up, run, |simulation| {
            let held = Heap::now().bytes;
            let (model, ()) = simulation.into_parts();
            scheduler_bytes += held.abs_diff(Heap::now().bytes);
            counts(&model)
        });
        Self { scheduler_bytes: Some(scheduler_bytes as u64), ..sample }
    }

    /// The sample with the median loop time, given the median set-up time.
    pub(super) fn median(mut samples: Vec<Self>) -> Self {
        let middle = samples.len() / 2;
        samples.sort_by(|a, b| a.set_up.total_cmp(&b.set_up));
        let set_up = samples[middle].set_up;
        samples.sort_by(|a, b| a.run.total_cmp(&b.run));
        Self { set_up, ..samples[middle] }
    }

    pub(super) fn nanoseconds_per_event(&self) -> f64 {
        self.run * 1e9 / self.counts.events as f64
    }
}
