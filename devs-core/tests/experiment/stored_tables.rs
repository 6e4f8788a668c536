//! Each table is still written as its sample is. The samples' figures come from numpy and scipy.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

use devs_core::experiment::{Experiment, Grid};
use devs_core::prelude::*;

/// Starts high, and then jumps about.
#[atomic(states(On = 5.0), watch(level = self.offset + if self.jumps < 20 { 1000 } else { self.jumps.pow(2) % 101 }))]
struct Gauge {
    jumps: u32,
    offset: u32,
}

#[behavior]
impl Gauge {
    #[internal(On => On)]
    fn jump(&mut self) {
        self.jumps += 1;
    }
}

/// Text must be the same, and a number may differ in its last digits.
#[track_caller]
fn assert_writes(sample: &str, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) {
    let rows = |bytes: &[u8]| -> Vec<Vec<String>> {
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(bytes);
        reader.into_deserialize().map(Result::unwrap).collect()
    };
    let agree = |(ours, stored): (&String, &String)| match (ours.parse::<f64>(), stored.parse::<f64>()) {
        (Ok(ours), Ok(stored)) => (ours - stored).abs() < 1e-7,
        _ => ours == stored,
    };
    let mut written = Vec::new();
    write(&mut written).unwrap();
    let (written, sample) = (rows(&written), rows(sample.as_bytes()));
    assert_eq!(written.len(), sample.len());
    for (ours, stored) in written.iter().zip(&sample) {
        assert!(ours.len() == stored.len() && ours.iter().zip(stored).all(agree), "{ours:?} is not {stored:?}");
    }
}

#[test]
fn means_runs_and_differences() {
    let plans = ["today", "=more", "less, \"later\""];
    let waits = [[Some(2.0), Some(4.0), Some(9.0)], [Some(1.0), Some(2.0), Some(3.0)], [Some(5.0), None, Some(6.0)]];
    let grid = Grid::new(0).vary("plan", plans, |plan, name| *plan = plans.iter().position(|it| *it == name).unwrap());
    let started = plans.map(|_| AtomicUsize::new(0));
    let run = |_, &plan: &usize| {
        Ok([("wait", waits[plan][started[plan].fetch_add(1, Ordering::Relaxed)].ok_or("the till broke")?)])
    };
    let results = Experiment::new("plans").seed(7).replications(3).threads(1).run_with(&grid, run).unwrap();
    assert_writes(include_str!("samples/version-1-means.csv"), |out| results.write_means_csv(out));
    assert_writes(include_str!("samples/version-1-runs.csv"), |out| results.write_runs_csv(out));
    assert_writes(include_str!("samples/version-1-differences.csv"), |out| results.compare(0).write_csv(out));
}

#[test]
fn bands() {
    let (grid, started) = (Grid::new(()).vary("plan", ["today"], |(), _| ()), AtomicUsize::new(0));
    let build = |_, _: &()| Gauge { jumps: 0, offset: [2, 4, 9][started.fetch_add(1, Ordering::Relaxed)] };
    let experiment = Experiment::new("levels").plot("level").replications(3).threads(1);
    let results = experiment.run(&grid, build, 200.0, |run| [("end", run.now())]).unwrap();
    assert_writes(include_str!("samples/version-1-bands.csv"), |out| results.write_bands_csv(out));
}

#[cfg(all(feature = "cli", unix))]
mod on_the_command_line {
    use std::io::Write;

    use devs_core::cli::Program;

    use super::{Gauge, assert_writes};
    use crate::program::{ARGUMENTS, Place, exit_with, finish};

    #[test]
    #[ignore = "the other test starts this as a process"]
    fn main() {
        let Ok(arguments) = std::env::var(ARGUMENTS) else { return };
        exit_with(Program::new(|_| Gauge { jumps: 0, offset: 0 }).measure("end", |_, now| now), &arguments);
    }

    #[test]
    fn steady_states() {
        let (place, flags) = (Place::new(), "--until 10000 --steady-state level --means -");
        let table = finish(&mut place.command(&[], "stored_tables::on_the_command_line::main", flags)).output();
        assert_writes(include_str!("samples/version-1-steady-states.csv"), |out| out.write_all(table.as_bytes()));
    }
}
