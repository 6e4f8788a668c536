//! Saving and resuming runs.
#![cfg(all(feature = "snapshot", feature = "random"))]

mod data_model;
mod factory;
mod files;
mod fingerprint;
mod resume;
mod sample;
mod under_way;
mod values;

use devs_core::{Model, Observer, Simulation, snapshot};
use serde::Serialize;

fn bytes<M: Model<Inputs: Serialize> + Serialize, O: Observer<M::Time>>(simulation: &Simulation<M, O>) -> Vec<u8> {
    let mut bytes = Vec::new();
    snapshot::write(simulation, &mut bytes).unwrap();
    bytes
}
