//! Watched values: reading them between steps, and telling observers when they change.
//!
//! No run state remembers a value. Whatever may change a model reads its values before and after, and only for an
//! observer that asks, so other runs pay nothing.

use super::inspect::{Status, Visitor};
use super::observer::{Detail, EventKind, Observer};
use super::path::Path;
use crate::model::behavior::Behavior;
use crate::model::description::Watched;
use crate::model::interface::Interface;
use crate::model::time::Time;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::Model;
use crate::scheduler::hot::step::Step;
use core::fmt;

/// Sees what one model watches, and the values.
type ShowAll<'a> = &'a mut dyn FnMut(&'static [Watched], &[f64]);

/// What a model says of itself, whatever its type.
pub trait Figures<T> {
    /// Shows the name and the value of each that it watches.
    fn for_each(&self, show: &mut dyn FnMut(&'static str, f64));

    /// Shows all that it watches at once, in one order.
    fn read(&self, show: ShowAll<'_>);

    /// Writes its figures in its own words, if it has any.
    fn summarize(&self, now: T, f: &mut fmt::Formatter<'_>) -> Option<fmt::Result>;
}

impl<M: Interface> Figures<M::Time> for M {
    fn for_each(&self, show: &mut dyn FnMut(&'static str, f64)) {
        for_each_change(self, &[], show);
    }

    fn read(&self, show: ShowAll<'_>) {
        show(M::WATCHED, self.read_watched().as_ref());
    }

    fn summarize(&self, now: M::Time, f: &mut fmt::Formatter<'_>) -> Option<fmt::Result> {
        M::SHOW.map(|show| show(self, now, f))
    }
}

/// Comes right after `visitor` has seen the model.
#[inline(always)]
pub(crate) fn visit<M: Interface>(model: &M, name: &str, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
    if const { !M::WATCHED.is_empty() || M::SHOW.is_some() } {
        visitor.figures(path, name, model);
    }
}

/// Shows the values that differ from those `before`, which are all of them if that is empty.
#[inline(never)]
fn for_each_change<M: Interface>(model: &M, before: &[f64], show: &mut dyn FnMut(&'static str, f64)) {
    for (place, (watched, &value)) in M::WATCHED.iter().zip(model.read_watched().as_ref()).enumerate() {
        if !before.get(place).is_some_and(|&old| is_same(old, value)) {
            show(watched.name, value);
        }
    }
}

/// A value that stays NaN does not change.
pub(crate) fn is_same(a: f64, b: f64) -> bool {
    a == b || (a.is_nan() && b.is_nan())
}

impl<T: Time, O: Observer<T>, const CLASSIC: bool> Step<'_, T, O, CLASSIC> {
    /// Whether the observer is to hear of the values of `M`.
    #[inline(always)]
    pub(crate) fn watches<M: Interface>(&self) -> bool {
        !M::WATCHED.is_empty() && self.observer.wants(Detail::Values)
    }

    /// Tells the observer of the values that have changed, if they were read `before`.
    #[inline(always)]
    pub(crate) fn tell_changes(
        &mut self,
        model: &impl Interface,
        name: &str,
        before: Option<impl AsRef<[f64]>>,
        path: &Path<'_>,
    ) {
        if let Some(before) = before {
            for_each_change(model, before.as_ref(), &mut |watched, value| {
                self.emit(path, name, || EventKind::Value { name: watched, value });
            });
        }
    }

    /// The same after the transition of an atomic model. If its values move, they had `reached` others by then. One
    /// that the transition made jump is told twice, as reached and as it is, so that the jump is not taken for a slope.
    #[inline(always)]
    pub(crate) fn tell_course<M: Behavior, V: AsRef<[f64]>>(
        &mut self,
        model: &M,
        before: Option<V>,
        reached: Option<V>,
        path: &Path<'_>,
    ) {
        if M::IS_CONTINUOUS
            && let (Some(before), Some(reached)) = (&before, reached)
        {
            for (place, (watched, &value)) in M::WATCHED.iter().zip(model.read_watched().as_ref()).enumerate() {
                let (name, reached) = (watched.name, reached.as_ref()[place]);
                let has_jumped = !is_same(reached, value);
                if has_jumped {
                    self.emit(path, M::NAME, || EventKind::Value { name, value: reached });
                }
                if has_jumped || !is_same(before.as_ref()[place], value) {
                    self.emit(path, M::NAME, || EventKind::Value { name, value });
                }
            }
        } else {
            self.tell_changes(model, M::NAME, before, path);
        }
    }
}

impl<T: Time> Setup<'_, T> {
    /// Whether the observer is to hear of the values of `M`.
    #[inline(always)]
    pub(crate) fn watches<M: Interface>(&self) -> bool {
        !M::WATCHED.is_empty() && self.wants(Detail::Values)
    }

    /// Tells the observer of the values that have changed, if they were read `before`.
    #[inline(always)]
    pub(crate) fn tell_changes(&self, model: &impl Interface, name: &str, before: Option<impl AsRef<[f64]>>) {
        if let Some(before) = before {
            for_each_change(model, before.as_ref(), &mut |watched, value| {
                self.emit(&self.path, name, || EventKind::Value { name: watched, value });
            });
        }
    }

    /// Tells the observer of all the values of a model that has started.
    #[inline(always)]
    pub(crate) fn tell_values<M: Interface>(&self, model: &M, name: &str) {
        self.tell_changes(model, name, self.watches::<M>().then_some([]));
    }
}

/// Shows each watched value to a function, at any depth.
struct Each<F>(F);

impl<T: Time, F: FnMut(&Path<'_>, &'static str, f64)> Visitor<T> for Each<F> {
    fn model(&mut self, _: &Path<'_>, _: Status<T>) -> bool {
        true
    }

    fn wants_statuses(&self) -> bool {
        false
    }

    fn figures(&mut self, path: &Path<'_>, _: &str, figures: &dyn Figures<T>) {
        figures.for_each(&mut |name, value| self.0(path, name, value));
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// A value that a model declares with `watch(...)`, by the model's path and the value's name, as
    /// `"shop.desks[2].waiting"`. One of the top-level model has its name alone.
    ///
    /// Gives `None` if there is no such model at present, or it watches no such value.
    #[must_use]
    pub fn watched(&self, path: &str) -> Option<f64> {
        // A value's name has no dot.
        let dot = path.bytes().rposition(|byte| byte == b'.');
        let (model, name) = dot.map_or(("", path), |dot| (&path[..dot], &path[dot + 1..]));
        let mut found = None;
        self.__read_watched(model, &mut |watched, values| {
            found = watched.iter().zip(values).find(|(watched, _)| watched.name == name).map(|(_, &value)| value);
        });
        found
    }

    /// Shows all that the model at `path` watches, if it is there. `devs-python` finds each model once for a decision.
    #[doc(hidden)]
    pub fn __read_watched(&self, path: &str, show: ShowAll<'_>) {
        self.find(path, &mut |figures| figures.read(show));
    }

    /// Shows the path, the name and the value of everything that is watched, in the order of
    /// [`for_each_component`](Self::for_each_component).
    pub fn for_each_watched(&self, show: impl FnMut(&Path<'_>, &'static str, f64)) {
        self.visit(&mut Each(show));
    }
}
