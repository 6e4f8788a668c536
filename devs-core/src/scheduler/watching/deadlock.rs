//! Telling a run that has finished from one whose jobs wait on each other.

use super::error::{Cause, Error};
use super::inspect::{Lister, Status, Visitor};
use super::observer::Observer;
use super::path::Path;
use crate::model::description::Description;
use crate::model::text::Text;
use crate::model::time::{NEVER, Time};
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::Model;
use core::fmt::Write;

const MOST_NAMED: usize = 16;

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Gives an error if nothing is left to happen and a model lists jobs that wait on each other.
    ///
    /// The error is not kept as the run's fault. A model in which no kind can deadlock is not walked through.
    pub(crate) fn check_deadlock(&mut self) -> Result<(), Error<M::Time>> {
        let is_passive = self.due.min(self.agenda.next) == NEVER;
        let kinds = Kind { description: M::DESCRIPTION, outer: None };
        if !is_passive || !*self.can_deadlock.get_or_insert_with(|| kinds.can_deadlock()) {
            return Ok(());
        }
        let mut jobs = Jobs::default();
        self.visit(&mut jobs);
        if jobs.count > MOST_NAMED {
            let _ = write!(jobs.text, "; and {} more", jobs.count - MOST_NAMED);
        }
        let mut error = (jobs.count > 0).then(|| self.refusal(Cause::Deadlock));
        error.iter_mut().for_each(|error| error.involve(core::mem::take(&mut jobs.text)));
        error.map_or(Ok(()), Err)
    }
}

/// A kind of model, with those around it: a model may hold its own type, and the search must not allocate.
struct Kind<'a> {
    description: &'static Description,
    outer: Option<&'a Kind<'a>>,
}

impl Kind<'_> {
    fn can_deadlock(&self) -> bool {
        let is_open = |inner: &'static Description| {
            core::iter::successors(Some(self), |kind| kind.outer).any(|kind| core::ptr::eq(kind.description, inner))
        };
        let mut inner = self.description.components.iter().map(|component| component.description());
        self.description.can_deadlock
            || inner.any(|description| !is_open(description) && Kind { description, outer: Some(self) }.can_deadlock())
    }
}

#[derive(Default)]
struct Jobs {
    text: Text,
    count: usize,
}

impl<T: Time> Visitor<T> for Jobs {
    fn model(&mut self, _: &Path<'_>, _: Status<T>) -> bool {
        true
    }

    fn deadlocked(&mut self, path: &Path<'_>, list: Lister<'_>) {
        list(&mut |job| {
            self.count += 1;
            let separator = if self.count == 1 { "" } else { "; " };
            let _ = match path.parent() {
                _ if self.count > MOST_NAMED => Ok(()),
                Some(_) => write!(self.text, "{separator}in `{path}`, {job}"),
                None => write!(self.text, "{separator}{job}"),
            };
        });
    }
}
