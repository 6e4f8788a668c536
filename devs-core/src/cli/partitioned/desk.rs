//! What the command line does between windows: it prints, records, shows progress, and looks out for signals.

use std::{format, time::Instant};

use clap::Args;
use serde::Serialize;

use crate::cli::{drive::TICK, failure::Failure, flags::Flags, output::Output, progress::Progress};
use crate::cli::{recipe::Recipe, recorders::Recorders, summary};
use crate::partition::log::{Halted, Host};
use crate::partition::worker::Fault;
use crate::{Model, Observer, Simulation, Time, console::Signals};

pub(super) struct Desk<'a, M: Model, A> {
    recipe: &'a Recipe<'a, M, A>,
    flags: &'a Flags,
    signals: &'a Signals,
    has_ranks: bool,
    /// On the first rank, once the run has begun.
    pub open: Option<Open<'a, M::Time>>,
    /// Why the desk has stopped the run.
    pub failure: Option<Failure>,
    unobserved: (),
}

pub(super) struct Open<'a, T: Time> {
    pub recorders: Recorders<'a, T>,
    pub output: Output,
    pub progress: Progress,
    ticked: Instant,
}

impl<'a, M: Model, A: Args> Desk<'a, M, A> {
    pub(super) fn new(recipe: &'a Recipe<'a, M, A>, flags: &'a Flags, signals: &'a Signals, has_ranks: bool) -> Self {
        Self { recipe, flags, signals, has_ranks, open: None, failure: None, unobserved: () }
    }

    fn open(&self, leader: &Simulation<M>) -> Result<Open<'a, M::Time>, Failure> {
        let Self { recipe, flags, .. } = *self;
        // A measure that needs members of other ranks is better refused now than after the run.
        if self.has_ranks
            && let Err(Fault::<M::Time>::Said(refusal)) = Fault::caught(|| summary::results(recipe, leader))
        {
            return Err(Failure::Run(refusal));
        }
        flags.write_diagram(M::DESCRIPTION)?;
        let span = leader.now().as_secs_f64()..recipe.end(flags).as_secs_f64();
        Ok(Open {
            recorders: Recorders::open(flags, M::DESCRIPTION)?,
            output: Output::new::<M::Outputs>(),
            progress: Progress::new(span, !flags.quiet, recipe.is_end_missing(flags)),
            ticked: Instant::now(),
        })
    }
}

impl<T: Time> Open<'_, T> {
    fn print(&mut self) -> Result<(), Failure> {
        if self.output.is_empty() {
            return Ok(());
        }
        self.progress.bar.clear();
        self.output.flush().map_err(Failure::output)
    }
}

impl<M: Model<Outputs: Serialize>, A: Args> Host<M> for Desk<'_, M, A> {
    fn begin(&mut self, leader: &Simulation<M>) -> Result<(), Halted> {
        match self.open(leader) {
            Ok(open) => self.open = Some(open),
            Err(failure) => self.failure = Some(failure),
        }
        self.open.as_ref().map(drop).ok_or(Halted)
    }

    fn observer(&mut self) -> &mut dyn Observer<M::Time> {
        match &mut self.open {
            Some(open) => &mut open.recorders,
            None => &mut self.unobserved,
        }
    }

    fn output(&mut self, time: M::Time, outputs: &mut M::Outputs) {
        let Some(open) = self.open.as_mut().filter(|_| self.failure.is_none()) else { return };
        let added = open.output.add(time, outputs).map_err(|error| Failure::Run(format!("at time {time}: {error}")));
        self.failure = added.and_then(|()| if open.output.is_full() { open.print() } else { Ok(()) }).err();
    }

    fn wants_stop(&mut self, now: M::Time, steps: u64) -> bool {
        if let Some(open) = self.open.as_mut().filter(|open| self.failure.is_none() && open.ticked.elapsed() >= TICK) {
            open.ticked = Instant::now();
            open.recorders.flush();
            self.failure = open.print().err();
            open.progress.show(now.as_secs_f64(), steps);
        }
        self.signals.is_raised()
            || self.failure.is_some()
            || self.open.as_ref().is_some_and(|open| open.recorders.has_failed())
    }
}
