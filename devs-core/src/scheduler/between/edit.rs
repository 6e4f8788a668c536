//! Changing parameters and structure during a run, in ways that the scheduler can follow.

use super::setup::Setup;
use crate::scheduler::hot::component::{Component, TimeOf};
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::simulator::{Editable, Model, Simulator};
use crate::scheduler::hot::step::Step;
use crate::scheduler::watching::error::Error;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::{Member, Path};
use core::cell::Cell;
use core::fmt;
use core::ops::{Deref, DerefMut};
#[cfg(feature = "alloc")]
use {super::members::Removal, alloc::vec::Vec};

/// The means to change a model of type `M` during a run.
///
/// | `M` | Its editor |
/// |---|---|
/// | Atomic | `&mut M`. The deadline that is running stays as it is. A model of equations solves them afresh from now. |
/// | Coupled | A struct with the fields of `M`, each a [`Part`] or a [`Param`], and a method `now()`. |
/// | `Option<N>` | An [`Optional`](crate::edit::Optional). |
/// | `Box<N>`, `Lifetime<N>`, `Classic<N>`, `Named<N>` | That of `N`. |
pub type Editor<'a, M> = <<M as Model>::Run as Editable<'a>>::Editor;

/// What an edit has done to each field, so that only the coupling tables that it can affect are built again.
///
/// The components are numbered first, and then the parameters. A field has bit `number % 64`; fields that share a
/// bit only cause needless work.
#[derive(Default)]
pub struct Marks {
    changed: Cell<u64>,
    /// Those whose `len()` may differ. Editing a member of a list is the one change that is not among them.
    resized: Cell<u64>,
    /// The removals from each component, in order.
    #[cfg(feature = "alloc")]
    pub(crate) removals: core::cell::RefCell<Vec<(usize, Removal)>>,
}

impl Marks {
    /// The fields with these bits have changed.
    pub(crate) fn of(changed: u64) -> Self {
        Self { changed: Cell::new(changed), ..Self::default() }
    }

    /// Whether a field among `read` has changed, or one among `counted` has changed its length.
    #[inline]
    #[cfg(feature = "alloc")]
    pub(crate) fn affect(&self, read: u64, counted: u64) -> bool {
        self.changed.get() & read != 0 || self.resized.get() & counted != 0
    }
}

/// One field's place in the marks.
pub(crate) struct Mark<'a>(pub(crate) &'a Marks, pub(crate) usize);

impl Mark<'_> {
    pub(crate) fn changed(&self) {
        self.0.changed.update(|bits| bits | 1 << (self.1 % 64));
    }

    pub(crate) fn resized(&self) {
        self.changed();
        self.0.resized.update(|bits| bits | 1 << (self.1 % 64));
    }

    #[cfg(feature = "alloc")]
    pub(crate) fn removed(&self, removal: &Removal) {
        self.resized();
        self.0.removals.borrow_mut().push((self.1, removal.clone()));
    }
}

/// A component of a coupled model that is being edited. It dereferences to the component, for reading.
pub struct Part<'a, C: Component> {
    pub(crate) component: &'a mut C,
    pub(crate) slot: &'a mut C::Slot,
    pub(crate) name: &'static str,
    pub(crate) parent: &'a Setup<'a, TimeOf<C>>,
    pub(crate) mark: Mark<'a>,
    /// The members that are to go when the edit ends, and the function that removes them.
    #[cfg(feature = "alloc")]
    pub(crate) leaving: Vec<usize>,
    pub(crate) remove_leaving: Option<fn(&mut Self)>,
}

impl<C: Component> Drop for Part<'_, C> {
    fn drop(&mut self) {
        if let Some(remove_leaving) = self.remove_leaving {
            remove_leaving(self);
        }
    }
}

impl<'a, C: Component> Part<'a, C> {
    #[doc(hidden)]
    pub fn __new(
        component: &'a mut C,
        slot: &'a mut C::Slot,
        name: &'static str,
        parent: &'a Setup<'a, TimeOf<C>>,
        marks: &'a Marks,
        field: usize,
    ) -> Self {
        Self {
            component,
            slot,
            name,
            parent,
            mark: Mark(marks, field),
            #[cfg(feature = "alloc")]
            leaving: Vec::new(),
            remove_leaving: None,
        }
    }
}

impl<M: Model> Part<'_, M> {
    /// Changes the model.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Editor<'_, M>) -> R) -> R {
        self.mark.resized();
        self.slot.run.edit(self.component, &mut self.slot.due, &self.parent.child(self.name, Member::Only), change)
    }
}

impl<C: Component> Deref for Part<'_, C> {
    type Target = C;

    fn deref(&self) -> &C {
        self.component
    }
}

impl<C: Component + fmt::Debug> fmt::Debug for Part<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.component.fmt(f)
    }
}

/// A `#[param]` field of a coupled model that is being edited. It dereferences to the value, for writing too.
pub struct Param<'a, T> {
    value: &'a mut T,
    mark: Mark<'a>,
}

impl<'a, T> Param<'a, T> {
    #[doc(hidden)]
    pub fn __new(value: &'a mut T, marks: &'a Marks, field: usize) -> Self {
        Self { value, mark: Mark(marks, field) }
    }
}

impl<T> Deref for Param<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.value
    }
}

impl<T> DerefMut for Param<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        self.mark.resized();
        self.value
    }
}

impl<T: fmt::Debug> fmt::Debug for Param<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}

impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Changes parameters, members or couplings between steps. See [`Editor`].
    ///
    /// Every model keeps its state and its deadline. One that is added starts now.
    ///
    /// # Errors
    /// If the run has failed, or the change makes it fail: a new member has a faulty deadline, or a coupling table
    /// names a member that is gone.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Editor<'_, M>) -> R) -> Result<R, Error<M::Time>> {
        self.check()?;
        let mut step = Step::<_, _, false>::new(self.now, self.steps, &mut self.observer, &mut self.fault);
        let result = step.setup(&Path::ROOT, |setup| self.run.edit(&mut self.model, &mut self.due, setup, change));
        result.map_err(|halt| self.error(halt))
    }
}
