//! Ready-made atomic models for queueing studies, generic over the message and the time type.
//!
//! | Block | Does |
//! |---|---|
//! | [`Source`] | makes jobs, periodically or at random |
//! | [`ListSource`] | sends listed messages at listed times |
//! | [`Arrivals`] | makes jobs in batches, at a rate that varies, with random attributes, or on demand |
//! | [`Queue`] | a waiting line and its servers |
//! | [`Station`] | the same, with shifts, breakdowns, preemption, reneging, blocking and records |
//! | [`Resources`] | units that a job seizes, holds across other blocks, and releases |
//! | [`Container`], [`Store`] | an amount, and items that are asked for by key |
//! | [`Delay`], [`Hold`] | hold each job for a drawn time, or for its own, with no waiting |
//! | [`Gate`] | holds jobs back while it is closed |
//! | [`Router`], [`ShortestLine`] | pick a route: in turn, at random, by key, or where the fewest are |
//! | [`Dice`] | gives a passing job a stream for its random attributes |
//! | [`Batcher`] | gathers jobs into groups, which `flat_map` on a coupling takes apart |
//! | [`Fork`], [`Join`] | split a job into parts, and wait until all are back |
//! | [`Sink`] | counts jobs, and can keep them |
//! | [`Stopwatch`] | measures how long things took |
//!
//! ```
//! use devs_core::blocks::{Durations, Queue, Source, Stopwatch};
//! use devs_core::prelude::*;
//! use devs_core::random::Random;
//!
//! coupled! {
//!     struct Shop { door: Source, till: Queue, visits: Stopwatch }
//!     door.job -> till.job;
//!     till.done.map(|job| job.created) -> visits.since;
//! }
//!
//! let seed = 1;
//! let mut simulation = Simulation::new(Shop {
//!     door: Source::new(Durations::exponential(2.0, Random::new(seed, 0))).limit(50_000),
//!     till: Queue::new(1, Durations::exponential(1.0, Random::new(seed, 1))),
//!     visits: Stopwatch::new(),
//! });
//! simulation.run()?;
//! // Theory gives 2 for this M/M/1 queue.
//! assert!((simulation.model().visits.times().mean() - 2.0).abs() < 0.1);
//! # Ok::<(), devs_core::Error<f64>>(())
//! ```
//!
//! A block holds data and no functions, so it can be cloned and saved. What depends on the message, such as a
//! priority or a key, is worked out by a `map` on the coupling that leads to the block.
//!
//! Constructors do not fail. A parameter that makes no sense, such as a queue without servers, ends the run when the
//! block starts or first needs it, with an error that names the block and the cause.

mod absence;
mod arrivals;
mod batcher;
mod bounds;
mod claims;
mod container;
mod delay;
mod dice;
mod durations;
mod fork;
mod gate;
mod hold;
mod job;
mod line;
mod list_source;
mod outcome;
mod queue;
mod queue_statistics;
mod record;
mod relay;
mod request;
mod resources;
mod router;
mod shortest_line;
mod sink;
mod sorted;
mod source;
mod station;
mod stock;
mod stopwatch;
mod store;
mod summaries;
mod timetable;
mod tournament;
mod units;
mod weights;

pub use crate::random::Reseed;
pub use crate::stats::ResetStatistics;
pub use arrivals::{Arrivals, ArrivalsInputs, ArrivalsOutputs, ArrivalsState};
pub use batcher::{Batcher, BatcherInputs, BatcherOutputs, BatcherState};
pub use claims::{Claim, ClaimStatistics};
pub use container::{Container, ContainerInputs, ContainerOutputs, ContainerState};
pub use delay::{Delay, DelayInputs, DelayOutputs, DelayState};
pub use dice::{Dice, DiceInputs, DiceOutputs, DiceState};
pub use durations::Durations;
pub use fork::{Fork, ForkInputs, ForkOutputs, ForkState, JobPart, Join, JoinInputs, JoinOutputs, JoinState};
pub use gate::{Gate, GateInputs, GateOutputs, GateState};
pub use hold::{Hold, HoldInputs, HoldOutputs, HoldState};
pub use job::Job;
pub use list_source::{ListSource, ListSourceInputs, ListSourceOutputs, ListSourceState};
pub use outcome::{Lost, Outcome, Withdraw};
pub use queue::{Queue, QueueInputs, QueueOutputs, QueueState};
pub use queue_statistics::QueueStatistics;
pub use record::{Record, RecordWriter};
pub use request::Request;
pub use resources::{Resources, ResourcesInputs, ResourcesOutputs, ResourcesState};
pub use router::{Routed, Router, RouterInputs, RouterOutputs, RouterState};
pub use shortest_line::{ShortestLine, ShortestLineInputs, ShortestLineOutputs, ShortestLineState};
pub use sink::{Sink, SinkInputs, SinkOutputs, SinkState};
pub use source::{Source, SourceInputs, SourceOutputs, SourceState};
pub use station::{
    Discipline, Handover, Interruption, JobStatistics, LineLengths, Receipt, Station, StationInputs, StationOutputs,
    StationState, StationStatistics, Visit,
};
pub use stopwatch::{Stopwatch, StopwatchInputs, StopwatchOutputs, StopwatchState};
pub use store::{Store, StoreInputs, StoreOutputs, StoreState};
pub use timetable::Timetable;
pub use units::{Grant, Held, Units};
