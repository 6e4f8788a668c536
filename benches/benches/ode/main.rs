//! Solves two stiff models at a range of tolerances, and prints each result and its time as a line of JSON.
//! `against_scipy.py` runs this, and compares.

#[path = "../../../devs-core/tests/ode/cases.rs"]
mod cases;

use cases::{Buck, VanDerPol};
use devs_core::ode::Solver;
use devs_core::prelude::*;
use std::hint::black_box;
use std::time::Instant;

const REPEATS: usize = 15;

fn stiff(values: [f64; 2], tolerance: f64) -> Solver<[f64; 2]> {
    Solver::stiff(values).relative_tolerance(tolerance).absolute_tolerance(tolerance)
}

/// The times at which x is zero.
fn van_der_pol(tolerance: f64) -> Vec<f64> {
    let mut sim = Simulation::new(VanDerPol { motion: stiff([2.0, 0.0], tolerance), mu: black_box(1000.0) });
    let mut zeros = Vec::new();
    sim.run_until_with(4000.0, |time, _| zeros.push(time)).expect("it is solved");
    zeros
}

/// The voltage at the end, how often the diode turned itself off, and when it first did.
fn buck(tolerance: f64) -> Vec<f64> {
    let mut sim = Simulation::new(Buck::<f64>::new(stiff([0.0, 0.0], tolerance)));
    let mut times = Vec::new();
    sim.run_until_with(0.01, |time, _| times.push(time)).expect("it is solved");
    vec![sim.model().circuit.at(0.01)[1], times.len() as f64, times[0]]
}

fn measure(case: &str, solve: fn(f64) -> Vec<f64>) {
    for tolerance in (2..=11).map(|digits| 0.1_f64.powi(digits)) {
        let time = |_| {
            let start = Instant::now();
            black_box(solve(black_box(tolerance)));
            start.elapsed().as_secs_f64()
        };
        let (seconds, figures) = ((0..REPEATS).map(time).fold(INF, f64::min), solve(tolerance));
        println!(r#"{{"case":"{case}","tolerance":{tolerance:e},"seconds":{seconds},"figures":{figures:?}}}"#);
    }
}

fn main() {
    measure("van_der_pol", van_der_pol);
    measure("buck", buck);
}
