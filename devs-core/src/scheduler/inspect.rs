//! Reading the state of any component between steps.

use super::observer::Observer;
use super::path::Path;
use super::simulation::Simulation;
use super::simulator::{Model, Simulator};
use crate::model::description::Description;
use crate::model::time::{Key, Time};
use core::ops::Range;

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

/// Walks over run states, parents first.
pub trait Visitor<T: Time> {
    /// Sees a model, and says whether to go into it.
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool;

    /// Which of the `len` members of the component `name` to see.
    fn members(&mut self, _name: &str, len: usize) -> Range<usize> {
        0..len
    }

    /// Sees one word of run state.
    fn word(&mut self, _word: u64) {}
}

impl<T: Time, F: FnMut(&Path<'_>, Status<T>) -> bool> Visitor<T> for F {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        self(path, status)
    }
}

/// Follows one path down the hierarchy.
struct Finder<'a, T> {
    /// What is left of the path, or `None` at its end.
    rest: Option<&'a str>,
    /// The component to go into next, and the depth at which it is.
    wanted: (&'a str, Option<usize>),
    depth: usize,
    found: Option<Status<T>>,
}

impl<T: Time> Visitor<T> for Finder<'_, T> {
    fn model(&mut self, path: &Path<'_>, status: Status<T>) -> bool {
        if (path.name(), path.index()) != self.wanted || path.depth() != self.depth {
            return false;
        }
        let Some(rest) = self.rest else {
            self.found = Some(status);
            return false;
        };
        let (segment, rest) = rest.split_once('.').map_or((rest, None), |(segment, rest)| (segment, Some(rest)));
        let indexed = segment.strip_suffix(']').and_then(|segment| segment.split_once('['));
        self.wanted =
            indexed.and_then(|(name, index)| Some((name, Some(index.parse().ok()?)))).unwrap_or((segment, None));
        self.rest = rest;
        self.depth += 1;
        true
    }

    fn members(&mut self, name: &str, len: usize) -> Range<usize> {
        match self.wanted {
            (wanted, Some(index)) if wanted == name && index < len => index..index + 1,
            _ => 0..0,
        }
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// The state and deadline of the component at `path`, as `"shop.workers[2]"`; `""` is the top-level model.
    ///
    /// Gives `None` if there is no such component at present.
    #[must_use]
    pub fn status(&self, path: &str) -> Option<Status<M::Time>> {
        let rest = Some(path).filter(|path| !path.is_empty());
        let mut finder = Finder { rest, wanted: ("", None), depth: 0, found: None };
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
        self.run.visit(self.due, &Path::ROOT, visitor);
    }
}
