//! The workloads on xdevs.
//!
//! Its ports are `unsafe` to use. Its documentation allows a model to write its own outputs in `lambda` and to read
//! its own inputs in `delta_ext`, and every `unsafe` block here does one of the two.

/// The two accessors that every atomic model needs.
macro_rules! component_accessors {
    () => {
        fn get_component(&self) -> &Component {
            &self.component
        }

        fn get_component_mut(&mut self) -> &mut Component {
            &mut self.component
        }
    };
}

mod devstone;
mod phold;
mod queue;

use devs_benches::harness::Sample;
use devs_benches::workloads::Workload;
use xdevs_std::modeling::Coupled;
use xdevs_std::simulation::Simulator;

use crate::totals;

pub fn run(workload: Workload) -> Result<Sample, &'static str> {
    match workload {
        Workload::Queue(size) => Ok(simulate(|| queue::build(size), f64::INFINITY)),
        Workload::DevStone(size) => Ok(simulate(|| devstone::build(size), f64::INFINITY)),
        Workload::Phold(size) if size.nodes() <= 1_000 => Ok(simulate(|| phold::build(size), size.end)),
        Workload::Phold(_) => Err("the time of a hop grows with the number of nodes, so a run would take hours"),
        Workload::Hierarchy(_) => Err("a message cannot choose its destination"),
        Workload::Bank(_) | Workload::Network(_) | Workload::Life(_) => Err("it is written for this library alone"),
    }
}

/// Steps the model through `Simulator`, since `RootCoordinator::simulate` would count `start` and `stop` as loop time.
fn simulate(build: impl FnOnce() -> Coupled, end: f64) -> Sample {
    Sample::take(
        || {
            let mut model = build();
            let next = model.start(0.0);
            (model, next)
        },
        |(model, next)| {
            while *next < end {
                model.collection(*next);
                *next = model.transition(*next);
            }
        },
        |(mut model, next)| {
            model.stop(next);
            totals::take()
        },
    )
}
