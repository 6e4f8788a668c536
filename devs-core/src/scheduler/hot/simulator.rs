//! The interface between a parent and the run state of one model.

use super::step::{Halt, Step};
use crate::model::adjustment::Adjustment;
use crate::model::description::Description;
use crate::model::interface::Interface;
use crate::model::probe::Show;
use crate::model::time::Key;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::Path;
use crate::scheduler::wrappers::named::Label;

/// Anything that can be simulated, or be a component of a coupled model.
///
/// `#[atomic]` and `coupled!` implement it. A `Box`, an `Option`, a [`Lifetime`](crate::Lifetime) or a
/// [`Classic`](crate::Classic) of a model is a model too.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model",
    note = "declare a model with `#[atomic(...)]` on a struct, or with `coupled!`"
)]
pub trait Model: Interface {
    /// The model's ports, states, components and couplings.
    const DESCRIPTION: &'static Description = Self::Run::DESCRIPTION;

    /// What the scheduler keeps beside the model.
    #[doc(hidden)]
    type Run: Simulator<Self>;
}

/// Names the type through which a model is changed. The second parameter implies `Self: 'a`; a generic associated
/// type would ask for `'static` instead.
pub trait Editable<'a, Outlives = &'a Self> {
    /// See [`Editor`](crate::Editor).
    type Editor;
}

/// Why a model makes a transition, as its parent knows it.
pub struct Turn<M: Interface> {
    /// The deadline that the model last returned.
    pub due: Key,
    /// Whether it has given its output in this step. If not, it has input.
    pub imminent: bool,
    /// Shows the inbox to an observer.
    pub show: Show<M::Inputs>,
}

/// The run state of a model of type `M`: all that a simulation needs and the user's struct does not hold.
///
/// The parent keeps the deadline. Between steps the inbox is empty.
pub trait Simulator<M: Interface>: Sized + for<'a> Editable<'a> {
    /// The description of `M`.
    const DESCRIPTION: &'static Description;

    /// A run state that has not started.
    fn new() -> Self;

    /// Starts the model at the time of `setup`, or restores it from the words there. Gives the deadline.
    ///
    /// A dormant `setup` only gives the run state the model's shape, so that it can be edited. That runs none of the
    /// user's code, cannot fail, and gives no deadline.
    fn start(&mut self, model: &mut M, setup: &Setup<'_, M::Time>) -> Result<Key, Halt>;

    /// Tells the model, which has started and has the deadline `due`, that its life ends.
    fn end(&mut self, model: &mut M, due: Key, setup: &Setup<'_, M::Time>);

    /// Applies `how` to the model and all those in it, alive or not. Says whether they can all be reached.
    fn adjust(_model: &mut M, _how: Adjustment<'_, M::Time>) -> bool {
        false
    }

    /// Takes copies of the messages under way in `from`, from whose words this run state was restored. Says whether
    /// they could all be made.
    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, _from: &Self) -> bool {
        true
    }

    /// The name that the model was given at run time.
    #[inline(always)]
    fn label(_model: &M) -> Option<&Label> {
        None
    }

    /// Where the parent puts the input of this step.
    fn inbox(&mut self) -> &mut M::Inputs;

    /// Comes before each step of the top-level model, whose loop is tight enough to gain from `Slot::prepare`.
    #[inline(always)]
    fn prepare(&mut self) {}

    /// The first phase of a step in which the model is imminent. It changes the model only to start or end a life.
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt>;

    /// Between the two phases: starts loading the member of a nested list that is likely to fire next. `is_inner` says
    /// that the model is in a list. This changes no result.
    #[inline(always)]
    fn anticipate(&self, _model: &M, _is_inner: bool) {}

    /// The second phase of a step in which the model is imminent or has input. Empties the inbox, and gives the new
    /// deadline.
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        turn: Turn<M>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt>;

    /// Shows this model and those in it to `visitor`, with the words that `start` restores from.
    fn visit(&self, model: &M, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>);

    /// Lets `change` change the model, and keeps `due` true. A fault is left in `setup`.
    fn edit<R>(
        &mut self,
        model: &mut M,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R;
}

/// The description of `M`, through a function so that a model can hold its own type.
#[must_use]
pub fn describe<M: Model>() -> &'static Description {
    M::DESCRIPTION
}

impl<M: Interface> Turn<M> {
    /// The same turn, for the model inside a wrapper.
    #[inline(always)]
    pub(crate) fn inner<N: Interface<Inputs = M::Inputs>>(&self) -> Turn<N> {
        Turn { due: self.due, imminent: self.imminent, show: self.show }
    }
}

/// The items of `impl Interface` for a wrapper around a model `M`, given how to reach the model. With a way to wrap
/// one too, the wrapper is stored as the bare model.
macro_rules! wrapper_interface {
    (|$this:ident| $inner:expr $(, $wrap:expr)?) => {
        type Time = M::Time;
        type Inputs = M::Inputs;
        type Outputs = M::Outputs;

        fn test_inputs(&self, add: &mut dyn FnMut(M::Time, M::Inputs)) {
            let $this = self;
            $inner.into_iter().for_each(|model| M::test_inputs(model, add));
        }
        $(
        #[cfg(feature = "serde")]
        fn try_serialize<S: serde::Serializer>(&self, serializer: S) -> Option<Result<S::Ok, S::Error>> {
            M::try_serialize(self, serializer)
        }

        #[cfg(feature = "serde")]
        fn try_deserialize<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Option<Result<Self, D::Error>> {
            Some(M::try_deserialize(deserializer)?.map($wrap))
        }
        )?
    };
}
pub(crate) use wrapper_interface;
