//! Ready-made atomic models for queueing studies, generic over the message and the time type.
//!
//! | Block | Inputs | Outputs | Does |
//! |---|---|---|---|
//! | [`Source`] | `stop` | `job` | makes jobs, periodically or at random |
//! | [`ListSource`] | | `job` | sends listed messages at listed times |
//! | [`Queue`] | `job`, `request` | `done`, `rejected` | a waiting line and its servers |
//! | [`Delay`] | `job` | `done` | holds each job for a while, with no waiting |
//! | [`Router`] | `job`, `keyed` | `routed` | picks a route in turn, at random or by key |
//! | [`Batcher`] | `job` | `batch` | gathers jobs into groups |
//! | [`Sink`] | `job` | | counts jobs, and can keep them |
//! | [`Stopwatch`] | `since` | | measures how long things took |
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
//! block first needs it, with an error that names the block and the cause.

mod batcher;
mod delay;
mod durations;
mod job;
mod line;
mod list_source;
mod queue;
mod queue_statistics;
mod request;
mod router;
mod sink;
mod source;
mod stopwatch;

pub use batcher::{Batcher, BatcherInputs, BatcherOutputs, BatcherState};
pub use delay::{Delay, DelayInputs, DelayOutputs, DelayState};
pub use durations::Durations;
pub use job::Job;
pub use list_source::{ListSource, ListSourceInputs, ListSourceOutputs, ListSourceState};
pub use queue::{Queue, QueueInputs, QueueOutputs, QueueState};
pub use queue_statistics::QueueStatistics;
pub use request::Request;
pub use router::{Routed, Router, RouterInputs, RouterOutputs, RouterState};
pub use sink::{Sink, SinkInputs, SinkOutputs, SinkState};
pub use source::{Source, SourceInputs, SourceOutputs, SourceState};
pub use stopwatch::{Stopwatch, StopwatchInputs, StopwatchOutputs, StopwatchState};
