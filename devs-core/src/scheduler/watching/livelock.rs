//! Ending a run whose clock has stopped, and naming the models that hold it.

use super::error::{Cause, Error};
use super::inspect::{Status, Visitor, Wanted};
use super::observer::Observer;
use super::path::Path;
use crate::model::text::{Text, text};
use crate::model::time::{Key, Time};
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::Model;
use crate::scheduler::hot::step::Halt;
use core::fmt::Write;

/// So many steps before the limit, the imminent models begin to be noted.
const WINDOW: u64 = 16;
const MOST_NAMED: usize = 8;

/// Counts the steps at one instant.
#[derive(Clone)]
pub(crate) struct Guard {
    /// The steps made at the present time.
    pub(crate) steps: u64,
    pub(crate) limit: u64,
    /// The count from which steps are looked at.
    pub(crate) watch: u64,
    suspects: Text,
}

impl Guard {
    pub(crate) const DEFAULT_LIMIT: u64 = 1_000_000;

    pub(crate) fn new(limit: u64, steps: u64) -> Self {
        let limit = limit.max(1);
        Self { steps, limit, watch: limit.saturating_sub(WINDOW).max(1), suspects: Text::default() }
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Sets how many steps may be made at one instant before the run ends with [`Cause::ZeroTimeLoop`].
    ///
    /// The default is 1,000,000, and the least is 1.
    pub fn set_zero_time_limit(&mut self, steps: u64) {
        self.guard = Guard::new(steps, self.guard.steps);
    }

    /// Notes who is about to fire, and fails if the step would pass the limit.
    #[cold]
    #[inline(never)]
    pub(crate) fn watch_step(&mut self) -> Result<(), Halt> {
        let limit = self.guard.limit;
        let mut suspects = core::mem::take(&mut self.guard.suspects);
        if self.guard.steps == self.guard.watch {
            suspects = Text::default();
        }
        let mut watch = Watch { now: self.now, limit, suspects, first: None };
        self.visit(&mut watch);
        if self.guard.steps < limit {
            self.guard.suspects = watch.suspects;
            return Ok(());
        }
        let mut error = watch.first.unwrap_or_else(|| self.refusal(Cause::ZeroTimeLoop { limit }));
        error.involve(watch.suspects);
        self.fault = Some(error);
        Err(Halt)
    }
}

/// Goes to the imminent models alone, so that idle ones cost nothing however small the limit is.
struct Watch<T: Time> {
    now: Key,
    limit: u64,
    suspects: Text,
    /// The error, should it come to that, for the first imminent atomic model.
    first: Option<Error<T>>,
}

impl<T: Time> Visitor<T> for Watch<T> {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        let now = T::from_key(self.now);
        let is_due = status.deadline() == now;
        if !is_due || status.state().is_none() {
            return is_due;
        }
        if path.parent().is_some() && self.suspects.as_str().split(", ").count() < MOST_NAMED {
            let (name, named) = (text(format_args!("`{path}`")), self.suspects.as_str());
            if !named.contains(name.as_str()) {
                let comma = if named.is_empty() { "" } else { ", " };
                let _ = write!(self.suspects, "{comma}{}", name.as_str());
            }
        }
        self.first.get_or_insert_with(|| {
            let cause = Cause::ZeroTimeLoop { limit: self.limit };
            let mut error = Error::new(status.model().name, status.state(), now, cause);
            error.within(path);
            error
        });
        true
    }

    fn members(&self) -> Wanted<'_> {
        Wanted::Due(self.now)
    }
}
