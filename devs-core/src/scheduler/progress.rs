//! A run's own state as plain numbers, from which it is cloned or restored.

use super::inspect::{Status, Visitor};
use super::livelock::Guard;
use super::observer::Observer;
use super::path::Path;
use super::setup::Setup;
use super::simulation::Simulation;
use super::simulator::{Model, Simulator};
#[cfg(feature = "snapshot")]
use crate::model::time::Keyed;
use crate::model::time::{NEVER, Time};
use alloc::vec::Vec;
use core::cell::RefCell;

/// All of a simulation but the user's model, the agenda and the observer.
///
/// Snapshots store this, so the meaning and the order of the words are a stored format. Models come parents first
/// and in declaration order. An atomic model has its state's number and the times of its last and next transitions;
/// an array or `Vec` has its length; an `Option` has 1 if it is `Some`, else 0; a `Lifetime` has the time of a birth
/// still to come, else infinity, and then 1 if it is alive, else 0; a `Classic` has `u64::MAX`. A time is the bits of
/// an `f64` or a count of nanoseconds, and infinity has the bits of the `f64` in both.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Progress {
    pub(crate) now: u64,
    pub(crate) steps: u64,
    pub(crate) steps_at_now: u64,
    pub(crate) zero_time_limit: u64,
    pub(crate) words: Vec<u64>,
}

impl<T: Time> Visitor<T> for Progress {
    fn model(&mut self, _: &Path<'_>, _: Status<T>) -> bool {
        true
    }

    fn word(&mut self, word: u64) {
        self.words.push(word);
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Means nothing if the run has failed: see `check`.
    pub(crate) fn progress(&self) -> Progress {
        let mut progress = Progress {
            now: self.now,
            steps: self.steps,
            steps_at_now: self.guard.steps,
            zero_time_limit: self.guard.limit,
            words: Vec::new(),
        };
        self.visit(&mut progress);
        progress
    }

    /// The input that is scheduled, earliest first.
    #[cfg(feature = "snapshot")]
    pub(crate) fn pending(&self) -> impl Iterator<Item = (M::Time, &M::Inputs)> {
        self.agenda.iter().map(|(time, inputs)| (M::Time::from_key(time), inputs))
    }

    /// Takes over the clock and the run state in `progress`.
    fn resume(&mut self, progress: &Progress) -> Result<(), &'static str> {
        const UNFIT: &str = "the saved run state does not fit the saved model";
        if progress.now >= NEVER || progress.steps > u64::MAX / 2 || progress.steps_at_now > progress.steps {
            return Err(UNFIT);
        }
        (self.now, self.steps) = (progress.now, progress.steps);
        self.guard = Guard::new(progress.zero_time_limit, progress.steps_at_now);
        let (words, fault) = (RefCell::new(progress.words.iter().copied()), RefCell::new(None));
        let next = || words.borrow_mut().next();
        let setup = Setup::new(self.now, self.steps, Path::ROOT, None, &fault).restoring(&next);
        self.due = self.run.start(&self.model, &setup).map_err(|_| UNFIT)?;
        next().map_or(Ok(()), |_| Err(UNFIT))
    }
}

#[cfg(feature = "snapshot")]
impl<M: Model> Simulation<M> {
    /// The run that had this model and this progress, with nothing scheduled.
    pub(crate) fn restore(model: M, progress: &Progress) -> Result<Self, &'static str> {
        let mut simulation = Self::unstarted(model, ());
        simulation.resume(progress)?;
        Ok(simulation)
    }
}

#[cfg(feature = "console")]
impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Becomes the run `other`, and keeps the observer, which is told nothing.
    pub(crate) fn adopt(&mut self, other: Simulation<M>) {
        (self.model, self.run, self.agenda) = (other.model, other.run, other.agenda);
        (self.now, self.due, self.steps) = (other.now, other.due, other.steps);
        (self.guard, self.fault) = (other.guard, other.fault);
    }
}

/// A second run that goes on from the same point, to try a what-if. The clone of a failed run has failed too.
impl<M: Model + Clone, O: Observer<M::Time> + Clone> Clone for Simulation<M, O>
where
    M::Inputs: Clone,
{
    fn clone(&self) -> Self {
        let mut clone = Self::unstarted(self.model.clone(), self.observer.clone());
        let unfit =
            clone.resume(&self.progress()).err().map(|reason| self.refusal(super::error::Cause::Failed(reason)));
        clone.fault = self.fault.clone().or(unfit);
        for (time, inputs) in self.agenda.iter() {
            clone.agenda.add(time, inputs.clone());
        }
        clone
    }
}
