//! The workloads on NeXosim, with one unit of their time as a nanosecond.

mod phold;
mod queue;

use std::time::Duration;

use devs_benches::harness::Sample;
use devs_benches::workloads::Workload;
use nexosim::simulation::{SimInit, Simulation};
use nexosim::time::MonotonicTime;

use crate::totals;

pub fn run(workload: Workload) -> Result<Sample, &'static str> {
    match workload {
        Workload::Queue(size) => Ok(simulate(|bench| queue::add(bench, size), |simulation| simulation.run().unwrap())),
        Workload::Phold(size) => Ok(simulate(
            |bench| phold::add(bench, size),
            |simulation| simulation.step_until(duration(size.end - 1.0)).unwrap(),
        )),
        Workload::DevStone(_) => Err("it has no bags of simultaneous messages, on which the counts depend"),
        Workload::Hierarchy(_) => Err("a message cannot choose its destination"),
        Workload::Bank(_) | Workload::Network(_) | Workload::Life(_) => Err("it is written for this library alone"),
    }
}

/// One thread, like every other engine here. The models report their counts as they are dropped.
fn simulate(add_models: impl FnOnce(SimInit) -> SimInit, run: impl FnOnce(&mut Simulation)) -> Sample {
    Sample::take(
        || add_models(SimInit::with_num_threads(1)).init(MonotonicTime::EPOCH).unwrap(),
        run,
        |simulation| {
            drop(simulation);
            totals::take()
        },
    )
}

fn duration(units: f64) -> Duration {
    Duration::from_nanos(units as u64)
}

fn units(time: MonotonicTime) -> f64 {
    time.as_secs() as f64 * 1e9 + f64::from(time.subsec_nanos())
}
