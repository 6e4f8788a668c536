//! The workloads on xdevs-no-std.

mod devstone;
mod queue;

use devs_benches::harness::Sample;
use devs_benches::workloads::Workload;
use xdevs::traits::AbstractSimulator;

use crate::totals;

pub fn run(workload: Workload) -> Result<Sample, &'static str> {
    match workload {
        Workload::Queue(size) => Ok(simulate(|| queue::build(size))),
        Workload::DevStone(size) => devstone::run(size).ok_or("this size was not generated"),
        Workload::Phold(_) | Workload::Hierarchy(_) => Err("each node would have to be named in the source"),
        Workload::Bank(_) | Workload::Network(_) | Workload::Life(_) => Err("it is written for this library alone"),
    }
}

/// Steps the model through `AbstractSimulator`, since `simulate_vt` would count `start` and `stop` as loop time.
fn simulate<M: AbstractSimulator>(build: impl FnOnce() -> M) -> Sample {
    Sample::take(
        || {
            let mut model = Box::new(build());
            let next = model.start(0.0);
            (model, next)
        },
        |(model, first)| {
            let mut next = *first;
            while next < f64::INFINITY {
                model.lambda(next);
                next = model.delta(next);
            }
        },
        |(mut model, _)| {
            model.stop(f64::INFINITY);
            totals::take()
        },
    )
}
