//! Runs the models that `aadl!` generates. What it refuses is tested in `devs-macros/aadl/tests`.
#![cfg(feature = "aadl")]

mod actions;
mod data;
mod executive;
mod java;
mod mixing;
mod osate;
mod semantics;
mod standard;
mod structure;

use devs_core::{Model, Ports, Simulation};

/// Every output up to `end`, as `time port message`.
fn outputs<M: Model<Time = f64>>(simulation: &mut Simulation<M>, end: f64) -> Vec<String> {
    let mut lines = Vec::new();
    let record = |at: f64, out: &mut M::Outputs| out.for_each(|port, sent| lines.push(format!("{at} {port} {sent:?}")));
    simulation.run_until_with(end, record).unwrap();
    lines
}
