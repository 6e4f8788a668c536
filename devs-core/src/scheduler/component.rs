//! The fields of a coupled model, and the slot in which the scheduler keeps each one's run state.

use super::inspect::Visitor;
use super::observer::Observer;
use super::path::Path;
use super::setup::Setup;
use super::simulator::{Model, Simulator, Turn};
use super::step::{Halt, Step};
use crate::model::description::Shape;
use crate::model::interface::{Interface, Ports};
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER, Time};

/// The time type of the component `C`.
pub type TimeOf<C> = <<C as Component>::Member as Interface>::Time;
/// The input ports of each model in the component `C`.
pub type InputsOf<C> = <<C as Component>::Member as Interface>::Inputs;
/// The output ports of each model in the component `C`.
pub type OutputsOf<C> = <<C as Component>::Member as Interface>::Outputs;

/// A field of a coupled model: one model, or an array, a `Vec` or a boxed slice of models.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model, so it cannot be a component",
    label = "not a model",
    note = "a component is a model, or a `Box`, `Option`, array or `Vec` of one",
    note = "if this field is data, mark it `#[param]`"
)]
pub trait Component {
    /// The type of each model in it.
    type Member: Model;
    /// `usize` for several models, and `()` for one.
    type Index: Copy;
    /// Its run state.
    type Slot: Slot<Self::Member, Index = Self::Index>;
    /// How many models it holds.
    const SHAPE: Shape;

    /// The models in it.
    fn members(&self) -> &[Self::Member];

    /// The models in it.
    fn members_mut(&mut self) -> &mut [Self::Member];
}

/// The part of a slot that is the same for every type of model.
pub trait AnySlot<T: Time> {
    /// The earliest deadline in it.
    fn next(&self) -> Key;

    /// Classic mode: the first member at or after `from` that could fire at `now`.
    fn candidate(&self, now: Key, from: usize) -> Option<usize>;

    /// Classic mode: makes `member` the one that fires.
    fn select(&mut self, member: usize);

    /// Shows the members to `visitor`.
    fn visit(&self, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<T>);
}

/// The run state of a component whose members are of type `M`.
pub trait Slot<M: Model>: AnySlot<M::Time> {
    /// How a member is named.
    type Index: Copy;

    /// A slot that has not started.
    fn new() -> Self;

    /// Starts the members.
    fn start(&mut self, members: &[M], name: &'static str, parent: &Setup<'_, M::Time>) -> Result<(), Halt>;

    /// Finds the members that fire in this step, and counts them.
    fn gather<const CLASSIC: bool>(&mut self, members: &[M], now: Key) -> usize;

    /// Puts the output of the member that fires as number `turn` into `out`, and says which member that is.
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        members: &[M],
        turn: usize,
        out: (&mut M::Outputs, Show<M::Outputs>),
        at: (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Self::Index, Halt>;

    /// Whether a member has been given input in this step that it would otherwise take no part in.
    fn is_woken(&mut self) -> bool;

    /// The inbox of a member that is about to get a message; or else the index, and the length that it exceeds.
    fn deliver<const CLASSIC: bool>(&mut self, index: Self::Index, now: Key) -> Result<&mut M::Inputs, (usize, usize)>;

    /// Has the members that fired or got input make their transitions. Gives the earliest deadline.
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        members: &mut [M],
        show: Show<M::Inputs>,
        at: (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt>;
}

#[diagnostic::do_not_recommend]
impl<M: Model> Component for M {
    type Member = M;
    type Index = ();
    type Slot = Single<M>;
    const SHAPE: Shape = Shape::One;

    #[inline(always)]
    fn members(&self) -> &[M] {
        core::slice::from_ref(self)
    }

    #[inline(always)]
    fn members_mut(&mut self) -> &mut [M] {
        core::slice::from_mut(self)
    }
}

/// The slot of a component that is one model.
pub struct Single<M: Model> {
    pub(super) run: M::Run,
    pub(super) due: Key,
    /// Classic mode: whether it fires in this step.
    selected: bool,
}

impl<M: Model> Single<M> {
    #[inline(always)]
    fn fires<const CLASSIC: bool>(&self, now: Key) -> bool {
        if CLASSIC { self.selected } else { self.due == now }
    }
}

impl<M: Model> AnySlot<M::Time> for Single<M> {
    #[inline]
    fn next(&self) -> Key {
        self.due
    }

    #[inline]
    fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        (from == 0 && self.due == now).then_some(0)
    }

    #[inline]
    fn select(&mut self, _: usize) {
        self.selected = true;
    }

    fn visit(&self, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        self.run.visit(self.due, &parent.child(name, None), visitor);
    }
}

impl<M: Model> Slot<M> for Single<M> {
    type Index = ();

    #[inline]
    fn new() -> Self {
        Self { run: M::Run::new(), due: NEVER, selected: false }
    }

    fn start(&mut self, members: &[M], name: &'static str, parent: &Setup<'_, M::Time>) -> Result<(), Halt> {
        self.due = self.run.start(&members[0], &parent.child(name, None))?;
        Ok(())
    }

    #[inline(always)]
    fn gather<const CLASSIC: bool>(&mut self, _: &[M], now: Key) -> usize {
        self.fires::<CLASSIC>(now).into()
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        members: &[M],
        _: usize,
        out: (&mut M::Outputs, Show<M::Outputs>),
        (parent, name): (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        step.output((&members[0], &mut self.run), out, (parent, Some((name, None))))
    }

    #[inline(always)]
    fn is_woken(&mut self) -> bool {
        !self.run.inbox().is_empty()
    }

    #[inline(always)]
    fn deliver<const CLASSIC: bool>(&mut self, (): (), _: Key) -> Result<&mut M::Inputs, (usize, usize)> {
        Ok(self.run.inbox())
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        members: &mut [M],
        show: Show<M::Inputs>,
        (parent, name): (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let imminent = self.fires::<CLASSIC>(step.now);
        if imminent || self.is_woken() {
            let turn = Turn { due: self.due, imminent, show };
            self.due = step.transition((&mut members[0], &mut self.run), turn, (parent, Some((name, None))))?;
            if CLASSIC {
                self.selected = false;
            }
        }
        Ok(self.due)
    }
}
