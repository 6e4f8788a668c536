//! Reading the state of any component between steps.

use super::links::Wiring;
use super::observer::Observer;
use super::path::{Path, Segment};
use super::watch::Figures;
use crate::model::description::Description;
use crate::model::present::as_of;
use crate::model::time::{Key, Time};
use crate::scheduler::delays::mail::AnyMail;
use crate::scheduler::delays::post::UnderWay;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::{Model, Simulator};
use core::fmt;

/// Where one model stands between steps.
#[derive(Clone, Copy, Debug)]
pub struct Status<T = f64> {
    model: &'static Description,
    state: Option<&'static str>,
    deadline: T,
}

impl<T: Time> Status<T> {
    pub(crate) fn new(model: &'static Description, state: Option<&'static str>, due: Key) -> Self {
        Self { model, state, deadline: T::from_key(due) }
    }

    /// The description of the model's type.
    #[must_use]
    pub fn model(&self) -> &'static Description {
        self.model
    }

    /// The name of the current state, or `None` for a coupled model.
    #[must_use]
    pub fn state(&self) -> Option<&'static str> {
        self.state
    }

    /// The time of the model's next internal event; for a coupled model, the earliest within it.
    #[must_use]
    pub fn deadline(&self) -> T {
        self.deadline
    }
}

/// The members of a component that a [`Visitor`] has a use for.
pub enum Wanted<'a> {
    /// Each one.
    All,
    /// The one that this names.
    One(Segment<'a>),
    /// Those whose deadline is this time, which is the present.
    Due(Key),
}

/// Hands a few words on each of some jobs to its argument.
pub type Lister<'a> = &'a dyn Fn(&mut dyn FnMut(fmt::Arguments<'_>));

/// Hands each of some messages to its argument.
pub type Manifest<'a, T> = &'a dyn Fn(&mut dyn FnMut(&UnderWay<'_, T>));

/// Walks over run states, parents first.
pub trait Visitor<T: Time> {
    /// Sees a model, and says whether to go into it.
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool;

    /// Which members of a list or a grid it has a use for. It may be shown others too.
    fn members(&self) -> Wanted<'_> {
        Wanted::All
    }

    /// Sees what the model that it has just seen, whose type is `name`, says of itself.
    fn figures(&mut self, _path: &Path<'_>, _name: &str, _figures: &dyn Figures<T>) {}

    /// Sees a model that can deadlock, with the function that lists its jobs.
    fn deadlocked(&mut self, _path: &Path<'_>, _list: Lister<'_>) {}

    /// Sees a coupled model, whose type is `name`, with its links.
    fn links(&mut self, _path: &Path<'_>, _name: &str, _wiring: Wiring<'_>) {}

    /// Sees a coupled model that has delays, with the function that lists its messages under way.
    fn under_way(&mut self, _list: Manifest<'_, T>) {}

    /// Sees the messages under way on one coupling, in their place among the words.
    fn mail(&mut self, _coupling: &str, _mail: &dyn AnyMail) {}

    /// Whether it has a use for states and deadlines, which for some models are costly to find out.
    fn wants_statuses(&self) -> bool {
        true
    }

    /// Whether it has a use for words, which can be many.
    fn wants_words(&self) -> bool {
        false
    }

    /// Sees one word of run state.
    fn word(&mut self, _word: u64) {}

    /// The words that it has seen, if it keeps them.
    #[cfg(feature = "partition")]
    fn words(&mut self) -> Option<&mut alloc::vec::Vec<u64>> {
        None
    }
}

impl<T: Time, F: FnMut(&Path<'_>, Status<T>) -> bool> Visitor<T> for F {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        self(path, status)
    }
}

/// Follows one path down the hierarchy.
struct Finder<'a, T> {
    /// What is left of the path, and the depth of the model that its first part names.
    rest: &'a str,
    depth: usize,
    found: Option<Status<T>>,
    /// Whether the model seen last is the one.
    is_there: bool,
    read: &'a mut dyn FnMut(&dyn Figures<T>),
}

impl<T: Time> Visitor<T> for Finder<'_, T> {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        self.is_there = false;
        let rest = match self.depth {
            _ if self.found.is_some() => None,
            0 => Some(Some(self.rest).filter(|rest| !rest.is_empty())),
            depth => path.begins(self.rest).filter(|_| path.depth() == depth),
        };
        match rest {
            Some(Some(rest)) => (self.rest, self.depth) = (rest, self.depth + 1),
            Some(None) => (self.found, self.is_there) = (Some(status), true),
            None => {}
        }
        rest.flatten().is_some()
    }

    fn members(&self) -> Wanted<'_> {
        Wanted::One(Segment::split(self.rest).0)
    }

    fn figures(&mut self, _: &Path<'_>, _: &str, figures: &dyn Figures<T>) {
        if self.is_there {
            (self.read)(figures);
        }
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// The state and deadline of the component at `path`, as `"shop.workers[2]"`; `""` is the top-level model.
    ///
    /// Gives `None` if there is no such component at present.
    #[must_use]
    pub fn status(&self, path: &str) -> Option<Status<M::Time>> {
        self.find(path, &mut |_| {})
    }

    /// The same, and lets `read` see what that model says of itself, if anything.
    pub(crate) fn find(&self, path: &str, read: &mut dyn FnMut(&dyn Figures<M::Time>)) -> Option<Status<M::Time>> {
        let mut finder = Finder { rest: path, depth: 0, found: None, is_there: false, read };
        self.visit(&mut finder);
        finder.found
    }

    /// Shows every model that exists at present: parents first, and siblings in the order of their declaration.
    pub fn for_each_component(&self, mut show: impl FnMut(&Path<'_>, Status<M::Time>)) {
        self.visit(&mut |path: &Path<'_>, status| {
            show(path, status);
            true
        });
    }

    pub(crate) fn visit(&self, visitor: &mut dyn Visitor<M::Time>) {
        as_of(self.now(), || self.run.visit(&self.model, self.due, &Path::ROOT, visitor));
    }
}
