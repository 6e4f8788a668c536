//! A run's own state as plain numbers, from which it is cloned or restored.

use super::setup::Setup;
#[cfg(feature = "snapshot")]
use crate::model::time::Keyed;
use crate::model::time::{NEVER, Time};
use crate::scheduler::delays::mail::AnyMail;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::{Model, Simulator};
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::inspect::{Status, Visitor};
use crate::scheduler::watching::livelock::Guard;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::Path;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

/// All of a simulation but the user's model, the agenda and the observer.
///
/// Snapshots store this, so the meaning and the order of the words are a stored format. Models come parents first
/// and in declaration order. An atomic model has its state's number and the times of its last and next transitions
/// (with `time_in_state`, bit 32 of that number is set, and the time at which it entered the state comes after it);
/// an array or `Vec` has its length; an `Option` has 1 if it is `Some`, else 0; a `Lifetime` has the time of a birth
/// still to come, else infinity, and then 1 if it is alive, else 0; a `Classic` has `u64::MAX`. After its components
/// a coupled model has the words of those [tables](crate::scheduler::hot::table) that are kept, and then those of its [delays](crate::scheduler::delays::post). A time is the bits of
/// an `f64` or a count of nanoseconds, and infinity has the bits of the `f64` in both. The words of each member of a
/// partitioned list, and of each component beside that list, come after their number.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Progress {
    pub(crate) now: u64,
    pub(crate) steps: u64,
    pub(crate) steps_at_now: u64,
    pub(crate) zero_time_limit: u64,
    pub(crate) words: Vec<u64>,
}

/// Collects the words. `mail` adds those of the messages under way on one coupling.
struct Collector<F> {
    words: Vec<u64>,
    mail: F,
}

impl<T: Time, F: FnMut(&str, &dyn AnyMail, &mut Vec<u64>)> Visitor<T> for Collector<F> {
    fn model(&mut self, _: &Path<'_>, _: Status<T>) -> bool {
        true
    }

    fn mail(&mut self, coupling: &str, mail: &dyn AnyMail) {
        (self.mail)(coupling, mail, &mut self.words);
    }

    fn wants_words(&self) -> bool {
        true
    }

    fn word(&mut self, word: u64) {
        self.words.push(word);
    }

    #[cfg(feature = "partition")]
    fn words(&mut self) -> Option<&mut Vec<u64>> {
        Some(&mut self.words)
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    fn progress_with(&self, mail: impl FnMut(&str, &dyn AnyMail, &mut Vec<u64>)) -> Progress {
        let mut collector = Collector { words: Vec::new(), mail };
        self.visit(&mut collector);
        Progress {
            now: self.now,
            steps: self.steps,
            steps_at_now: self.guard.steps,
            zero_time_limit: self.guard.limit,
            words: collector.words,
        }
    }

    /// Fails if a message under way cannot be encoded. Means nothing if the run has failed: see `check`.
    #[cfg(feature = "snapshot")]
    pub(crate) fn progress(&self) -> Result<Progress, alloc::string::String> {
        let mut outcome = Ok(());
        let progress = self.progress_with(|coupling, mail, words| {
            outcome = core::mem::replace(&mut outcome, Ok(()))
                .and_then(|()| crate::scheduler::delays::post::save(coupling, mail, words));
        });
        outcome.map(|()| progress)
    }

    /// The input that is scheduled, earliest first.
    #[cfg(feature = "snapshot")]
    pub(crate) fn pending(&self) -> impl Iterator<Item = (M::Time, impl core::ops::Deref<Target = M::Inputs>)> {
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
        let (words, fault) = (Cell::new(&progress.words[..]), RefCell::new(None));
        let setup = Setup::new(self.now, self.steps, Path::ROOT, None, &fault).restoring(&words);
        self.due =
            self.run.start(&mut self.model, &setup).map_err(|_| match fault.borrow().as_ref().map(Error::cause) {
                Some(&Cause::Failed(reason)) => reason,
                _ => UNFIT,
            })?;
        if words.get().is_empty() { Ok(()) } else { Err(UNFIT) }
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
        const NO_COPY: &str = "the run cannot be cloned: a message that is under way on a coupling needs `Clone`, and in a generic model that bound on the struct";
        let resumed = clone.resume(&self.progress_with(|_, _, words| words.push(0)));
        let copied = resumed.and_then(|()| if clone.run.copy_mail(&self.run) { Ok(()) } else { Err(NO_COPY) });
        clone.fault = self.fault.clone().or(copied.err().map(|reason| self.refusal(Cause::Failed(reason))));
        clone.agenda = self.agenda.clone();
        clone
    }
}
