//! Threads that share processors, by the execution model of AADL. `aadl!` builds on this, and so can a Rust model.
//!
//! One block, the [`Executive`], holds all the timing: dispatch, port queues, scheduling, latency and modes. So the
//! order of what happens at one instant is fixed, and does not depend on how many steps a message takes:
//!
//! 1. Jobs whose work is done send their output and complete.
//! 2. Messages that are due arrive, and modes switch.
//! 3. Tasks are dispatched, and freeze their input.
//! 4. Each processor goes to its most urgent job.
//!
//! What a task computes is left to other models; see [`Code`]. Time is counted in whole nanoseconds.
//!
//! ```
//! use devs_core::executive::{Code, Dispatch, Executive, Policy, Processor, Task};
//! use devs_core::prelude::*;
//! use std::time::Duration;
//!
//! let ms = Duration::from_millis;
//! let mut executive: Executive = Executive::new(1);
//! let cpu = executive.add_processor("cpu", Processor::new(Policy::RateMonotonic));
//! for (name, time, period) in [("fast", 1, 4), ("middle", 2, 6), ("slow", 3, 12)] {
//!     let task = Task::new(Dispatch::Periodic(ms(period))).takes(ms(time)..=ms(time)).on(cpu);
//!     executive.add_task(name, Code::None, task);
//! }
//!
//! let mut simulation = Simulation::new(executive);
//! simulation.run_until(0.12)?;
//! let figures = simulation.model().figures(simulation.now());
//! assert_eq!(figures.task("slow").unwrap().worst_response, Some(ms(10)));
//! println!("{figures}");
//! # Ok::<(), devs_core::Error>(())
//! ```

/// Gives the traits that every part of the executive has, so that a snapshot can hold it. The names of
/// private fields are thus part of a stored format.
macro_rules! stored {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug)]
        #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
        $item
    )*};
}

mod block;
mod build;
mod dispatch;
mod figures;
mod futures;
mod lane;
mod plan;
mod schedule;
mod script;
mod state;
mod transport;

pub use block::{Executive, ExecutiveInputs, ExecutiveOutputs, ExecutiveState};
pub use figures::{Figures, FlowFigures, ProcessorFigures, TaskFigures};
pub use lane::{Activity, Lane, LaneInputs, LaneOutputs, LaneState};
pub use plan::{
    Code, Connection, Dispatch, Flow, ModesId, Overflow, Path, Policy, Port, PortId, Processor, ProcessorId, Task,
    TaskId, Times, Timing,
};
pub use script::{Activation, Frozen, Order, Reason};
