//! A ring of cells that all make a transition in every step, with and without `#[parallel]`.

use std::hint::black_box;
use std::time::Instant;

use devs_benches::workloads::Sampler;
use devs_core::prelude::*;

use crate::{Target, compare};

const CELLS: usize = 1000;
const HEAVY_SECONDS: f64 = 10e-6;

#[atomic(states(Tick = 1.0), in(neighbour: u64), out(value: u64))]
#[derive(Clone, PartialEq)]
struct Cell {
    value: u64,
    effort: u32,
}

impl Behavior for Cell {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.value.send(self.value);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.value = churn(self.value, self.effort);
        Next::enter(CellState::Tick)
    }

    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.value = inputs.neighbour.iter().fold(self.value, |sum, &value| sum.wrapping_add(value));
        Next::resume()
    }
}

/// Arithmetic in which each round needs the one before.
fn churn(value: u64, rounds: u32) -> u64 {
    (0..rounds).fold(value, |value, _| Sampler::new(value).bits())
}

coupled! {
    struct Sequential { cells: Vec<Cell> }
    for i in 0..self.cells.len() { cells[i].value -> cells[(i + 1) % CELLS].neighbour; }
}

coupled! {
    struct Parallel { #[parallel] cells: Vec<Cell> }
    for i in 0..self.cells.len() { cells[i].value -> cells[(i + 1) % CELLS].neighbour; }
}

fn run<M: Model<Time = f64>>(model: M, steps: u32) -> (f64, M) {
    let mut simulation = Simulation::new(model);
    let start = Instant::now();
    simulation.run_until(steps.into()).unwrap();
    (start.elapsed().as_secs_f64(), simulation.into_parts().0)
}

pub fn measure() {
    rayon::ThreadPoolBuilder::new().num_threads(2).build_global().unwrap();
    let (trial, start) = (10_000_000, Instant::now());
    black_box(churn(1, black_box(trial)));
    let heavy = (f64::from(trial) * HEAVY_SECONDS / start.elapsed().as_secs_f64()) as u32;

    let (sequential, parallel) = contenders(heavy, 100);
    compare("Steps of 1,000 10 µs transitions: plain / #[parallel]", Target::AtLeast(1.6), sequential, parallel);
    let (sequential, parallel) = contenders(0, 30_000);
    compare("Steps of 1,000 empty transitions: #[parallel] / plain", Target::AtMost(1.05), parallel, sequential);
}

/// Two timed runs, which must both end with the same cells.
fn contenders(effort: u32, steps: u32) -> (impl Fn() -> f64, impl Fn() -> f64) {
    let cells = move || (0..CELLS as u64).map(|value| Cell { value, effort }).collect();
    let expected = run(Sequential { cells: cells() }, steps).1.cells;
    let sequential = move || run(Sequential { cells: cells() }, steps).0;
    let parallel = move || {
        let (seconds, model) = run(Parallel { cells: cells() }, steps);
        assert!(model.cells == expected, "the parallel step changed the result");
        seconds
    };
    (sequential, parallel)
}
