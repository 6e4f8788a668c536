//! Runs one model on many cores, with the result that it has on one.
//!
//! Mark a list of the top-level model with `#[partitioned(lookahead = ...)]`. Every coupling that reaches or leaves a
//! member, other than from the model's inputs or to its outputs, then needs a delay of at least the lookahead.
//!
//! ```
//! use devs_core::partition::{Partitioned, Partitions};
//! use devs_core::prelude::*;
//!
//! #[atomic(states(Send = 0, Idle = INF), in(token: u32), out(token: u32))]
//! struct Node { token: u32 }
//!
//! #[behavior]
//! impl Node {
//!     #[output(Send => token)]
//!     fn pass(&self) -> u32 { self.token + 1 }
//!
//!     #[internal(Send => Idle)]
//!     fn rest();
//!
//!     #[external(Idle, token => Send)]
//!     fn take(&mut self, token: u32) { self.token = token }
//! }
//!
//! coupled! {
//!     struct Ring { #[partitioned(lookahead = 1.0)] nodes: Partitioned<Node> }
//!     for i in 0..self.nodes.len() { nodes[i].token.after(1.0) -> nodes[(i + 1) % self.nodes.len()].token; }
//! }
//!
//! let ring = || Ring { nodes: Partitioned::new(100, |_| Node { token: 0 }) };
//! let (simulation, summary) = Partitions::new(2).run_until(10.0, || Ok(Simulation::new(ring())))?;
//! assert!(simulation.model().nodes.iter().all(|node| node.token == 10));
//! assert_eq!(summary.crossed, 2 * 11);
//! # Ok::<(), devs_core::Error>(())
//! ```
//!
//! With feature `cli`, `Program::partitioned` adds the flag `--partitions`, and runs on the ranks of MPI too.

#![cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the command line has ranks"))]

pub(crate) mod exchange;
pub(crate) mod log;
mod record;
pub(crate) mod summary;
pub(crate) mod team;
pub(crate) mod worker;

use std::{boxed::Box, fmt, format, string::ToString, sync::Arc};

pub use crate::scheduler::partitioned::{border::PartitionedModel, list::Partitioned};
pub use summary::Summary;

use crate::model::time::Keyed;
use crate::scheduler::partitioned::share::Placement;
use crate::{Cause, Error, Interface, Observer, Simulation, Time};
use log::{Halted, Host};
use worker::{Fault, Plan};

type OnOutput<'a, M> = Box<dyn FnMut(<M as Interface>::Time, &mut <M as Interface>::Outputs) + 'a>;

/// A run of the model `M` on several threads. See the [module](self).
#[must_use = "nothing runs before `run_until`"]
pub struct Partitions<'a, M: PartitionedModel> {
    count: usize,
    placement: Option<Placement>,
    observer: Option<&'a mut dyn Observer<M::Time>>,
    unobserved: (),
    on_output: OnOutput<'a, M>,
}

impl<'a, M: PartitionedModel> Partitions<'a, M> {
    /// So many partitions, from 1 to 1,024, each on a thread. Each holds a block of consecutive members.
    pub fn new(count: usize) -> Self {
        Self { count, placement: None, observer: None, unobserved: (), on_output: Box::new(|_, _| {}) }
    }

    /// Has `place(index, members, partitions)` say which partition holds each member.
    pub fn placement(mut self, place: impl Fn(usize, usize, usize) -> usize + Send + Sync + 'static) -> Self {
        self.placement = Some(Arc::new(place));
        self
    }

    /// Has `observer` see the events of all partitions, on the calling thread, in an order that is the same for any number.
    pub fn observer(mut self, observer: &'a mut dyn Observer<M::Time>) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Calls `on_output` for each step in which the top-level model sent something, in order and on the calling thread.
    pub fn on_output(mut self, on_output: impl FnMut(M::Time, &mut M::Outputs) + 'a) -> Self {
        self.on_output = Box::new(on_output);
        self
    }

    /// Runs as [`Simulation::run_until`] does, and gives the whole simulation, which can be read, saved or run on.
    ///
    /// Each partition calls `set_up`, which builds the model or loads a snapshot, and may edit it and schedule input. It
    /// must do the same each time.
    ///
    /// # Errors
    /// If `set_up` fails, or as [`Simulation::run_until`] does. The error is the same for any number of partitions.
    ///
    /// # Panics
    /// If the model does.
    pub fn run_until(
        mut self,
        end: M::Time,
        set_up: impl Fn() -> Result<Simulation<M>, Box<dyn std::error::Error + Send + Sync>> + Sync,
    ) -> Result<(Simulation<M>, Summary), Error<M::Time>>
    where
        Simulation<M>: Send,
        M::Outputs: Send,
    {
        let error = |time, cause| Error::new(M::NAME, None, time, cause);
        if !(1..=team::MOST_THREADS).contains(&self.count) {
            let text = format!("there can be 1 to {} partitions, not {}", team::MOST_THREADS, self.count);
            return Err(error(M::Time::ZERO, Cause::Partitions(text)));
        }
        let set_up = &|| match set_up() {
            Ok(simulation) if end >= simulation.now() => Ok(simulation),
            Ok(simulation) => Err(Fault::Model(error(simulation.now(), Cause::InvalidEndTime(end)))),
            Err(other) => {
                Err(other.downcast().map_or_else(|other| Fault::Said(other.to_string()), |it| Fault::Model(*it)))
            }
        };
        let (threads, placement) = (self.count, self.placement.take());
        let plan = Plan { threads, placement, end: end.key().unwrap_or(0), set_up, signature: 0, wire: None };
        let mut ended = team::run(&plan, &mut self, None);
        if let Some((blame, fault)) = ended.failure.take() {
            ended.tell_last(blame, &mut self);
            return Err(match fault {
                Fault::Model(error) => error,
                Fault::Said(text) | Fault::Usage(text) => error(blame.time(), Cause::Partitions(text)),
                Fault::Panic(payload) => std::panic::resume_unwind(payload),
            });
        }
        let mut simulation = ended.simulations.remove(0);
        simulation.join(ended.simulations, ended.efforts.iter().map(|effort| effort.steps).sum());
        let last_step = simulation.now();
        let outcome = simulation.run_until(end);
        if simulation.now() > last_step {
            Host::observer(&mut self).clock_moved(end);
        }
        outcome.map(|_| (simulation, Summary::of(&ended.efforts)))
    }
}

impl<M: PartitionedModel> Host<M> for Partitions<'_, M> {
    fn begin(&mut self, _: &Simulation<M>) -> Result<(), Halted> {
        Ok(())
    }

    fn observer(&mut self) -> &mut dyn Observer<M::Time> {
        match &mut self.observer {
            Some(observer) => *observer,
            None => &mut self.unobserved,
        }
    }

    fn output(&mut self, time: M::Time, outputs: &mut M::Outputs) {
        (self.on_output)(time, outputs);
    }

    fn wants_stop(&mut self, _: M::Time, _: u64) -> bool {
        false
    }
}

impl<M: PartitionedModel> fmt::Debug for Partitions<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Partitions").field("model", &M::NAME).field("count", &self.count).finish_non_exhaustive()
    }
}
