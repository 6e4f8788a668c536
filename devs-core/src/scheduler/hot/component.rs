//! The fields of a coupled model, and the slot in which the scheduler keeps each one's run state.

use super::group::Group;
use super::layout::{Index, Nests, OutOfRange};
use super::simulator::{Model, Simulator};
use super::single::Single;
use super::step::{Field, Halt, Outbox, Step};
use super::store::{Inline, Store};
use crate::model::description::Shape;
use crate::model::interface::Interface;
use crate::model::probe::Show;
use crate::model::time::{Key, Time};
use crate::scheduler::between::edit::Part;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::{Member, Path};
#[cfg(feature = "alloc")]
use {
    super::store::Heap,
    alloc::{boxed::Box, vec::Vec},
};

/// The time type of the component `C`.
pub type TimeOf<C> = <<C as Component>::Member as Interface>::Time;
/// The input ports of each model in the component `C`.
pub type InputsOf<C> = <<C as Component>::Member as Interface>::Inputs;
/// The output ports of each model in the component `C`.
pub type OutputsOf<C> = <<C as Component>::Member as Interface>::Outputs;
/// The run state of each model in the component `C`.
pub type RunOf<C> = <<C as Component>::Member as Model>::Run;

/// A field of a coupled model: one model, or arrays, `Vec`s or boxed slices of models, up to three deep.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a model, so it cannot be a component",
    label = "not a model",
    note = "a component is a model, or a `Box`, `Option`, array or `Vec` of one",
    note = "if this field is data, mark it `#[param]`"
)]
pub trait Component: Sized {
    /// The type of each model in it.
    type Member: Model;
    /// What names one of them.
    type Index: Index;
    /// Where their run states live.
    type Store: Store;
    /// Its run state.
    type Slot: Slot<Self>;
    /// How many models it holds.
    const SHAPE: Shape;

    /// The model that has the parts of this index.
    fn member(&self, index: &[usize]) -> &Self::Member;

    /// The model that has the parts of this index.
    fn member_mut(&mut self, index: &[usize]) -> &mut Self::Member;

    /// All models, in the order of their numbers.
    fn members_mut(&mut self) -> impl Iterator<Item = &mut Self::Member>;

    /// Gives the length of each row that lies `level` deep, in order.
    fn lengths(&self, level: usize, each: &mut impl FnMut(usize));
}

/// The part of a slot that is the same for every type of model.
pub trait AnySlot<T: Time> {
    /// The earliest deadline in it.
    fn next(&self) -> Key;

    /// The number of members.
    fn count(&self) -> usize;

    /// Classic mode: the first member at or after `from` that could fire at `now`.
    fn candidate(&self, now: Key, from: usize) -> Option<usize>;

    /// Classic mode: makes `member` the one that fires.
    fn select(&mut self, member: usize);
}

/// The run state of the component `C`. It knows a member by its number, which for a single model is 0.
pub trait Slot<C: Component>: AnySlot<TimeOf<C>> {
    /// A slot that has not started.
    fn new() -> Self;

    /// Starts the members.
    fn start(&mut self, component: &mut C, name: &'static str, parent: &Setup<'_, TimeOf<C>>) -> Result<(), Halt>;

    /// Ends the members' lives.
    fn end(&mut self, component: &mut C, name: &'static str, parent: &Setup<'_, TimeOf<C>>);

    /// As `Simulator::copy_mail`.
    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool;

    /// Shows the members to `visitor`.
    fn visit(&self, component: &C, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<TimeOf<C>>);

    /// The index of a member.
    fn index(&self, number: usize) -> C::Index;

    /// The number of a member. It may be past the last, which its delivery finds out.
    fn number(&self, index: C::Index) -> Result<usize, OutOfRange>;

    /// A member, for its path.
    fn member(&self, number: usize) -> Member;

    /// Comes before a step, when every inbox is empty. It may say so to the optimiser.
    #[inline(always)]
    fn prepare(&mut self) {}

    /// Finds the members that fire in this step. This comes before the slot's output and before any input to it.
    #[inline(always)]
    fn gather<const CLASSIC: bool>(&mut self, _component: &C, _now: Key) {}

    /// The number of those members.
    fn fired<const CLASSIC: bool>(&self, now: Key) -> usize;

    /// The turn after `turn`, among the `count` members that fire.
    #[inline(always)]
    fn next_turn(&mut self, turn: usize, _count: usize) -> usize {
        turn + 1
    }

    /// As `Simulator::anticipate`.
    fn anticipate(&self, component: &C, is_inner: bool);

    /// Starts loading a member that a message will soon reach. It need not be in range.
    #[inline(always)]
    fn foresee(&self, _component: &C, _number: usize) {}

    /// Puts the output of the member that fires as number `turn` into `out`, and says which member that is.
    fn output<O: Observer<TimeOf<C>>, const CLASSIC: bool>(
        &mut self,
        component: &mut C,
        turn: usize,
        out: Outbox<'_, OutputsOf<C>>,
        field: Field<'_>,
        step: &mut Step<'_, TimeOf<C>, O, CLASSIC>,
    ) -> Result<usize, Halt>;

    /// Whether a member has been given input in this step that it would otherwise take no part in.
    fn is_woken(&mut self) -> bool;

    /// The inbox of a member that is there, and is about to get a message.
    fn deliver(&mut self, component: &C, number: usize) -> &mut InputsOf<C>;

    /// Has the members that fired or got input make their transitions. Gives the earliest deadline.
    fn transition<O: Observer<TimeOf<C>>, const CLASSIC: bool>(
        &mut self,
        component: &mut C,
        show: Show<InputsOf<C>>,
        field: Field<'_>,
        step: &mut Step<'_, TimeOf<C>, O, CLASSIC>,
    ) -> Result<Key, Halt>;
}

/// A member, as its path shows it.
#[derive(Clone, Copy)]
pub struct Labelled<'a> {
    /// Its place in the component.
    pub member: Member,
    /// Its own name.
    pub label: Option<&'a str>,
}

/// The member `number` of `component`.
pub fn member_of<'a, C: Component>(component: &'a C, slot: &C::Slot, number: usize) -> Labelled<'a> {
    let label = RunOf::<C>::label(component.member(slot.index(number).parts())).map(|label| &**label);
    Labelled { member: slot.member(number), label }
}

#[diagnostic::do_not_recommend]
impl<M: Model> Component for M {
    type Member = M;
    type Index = ();
    type Store = Inline<1>;
    type Slot = Single<M>;
    const SHAPE: Shape = Shape::One;

    #[inline(always)]
    fn member(&self, _: &[usize]) -> &M {
        self
    }

    #[inline(always)]
    fn member_mut(&mut self, _: &[usize]) -> &mut M {
        self
    }

    fn members_mut(&mut self) -> impl Iterator<Item = &mut M> {
        core::iter::once(self)
    }

    fn lengths(&self, _: usize, _: &mut impl FnMut(usize)) {}
}

/// Makes each collection of components a component.
macro_rules! collections {
    ($([$($parameter:tt)*] $collection:ty: $store:ty, $shape:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<C: Component<Index: Nests>, $($parameter)*> Component for $collection {
            type Member = C::Member;
            type Index = <C::Index as Nests>::Outer;
            type Store = $store;
            type Slot = Group<C::Member, Self::Index, $store>;
            const SHAPE: Shape = if C::Index::DEPTH == 0 { $shape } else { Shape::Grid(C::Index::DEPTH + 1) };

            #[inline(always)]
            fn member(&self, index: &[usize]) -> &C::Member {
                self[index[0]].member(&index[1..])
            }

            #[inline(always)]
            fn member_mut(&mut self, index: &[usize]) -> &mut C::Member {
                self[index[0]].member_mut(&index[1..])
            }

            fn members_mut(&mut self) -> impl Iterator<Item = &mut C::Member> {
                self.iter_mut().flat_map(C::members_mut)
            }

            #[inline]
            fn lengths(&self, level: usize, each: &mut impl FnMut(usize)) {
                match level.checked_sub(1) {
                    Some(level) => self.iter().for_each(|row| row.lengths(level, each)),
                    None => each(self.len()),
                }
            }
        }

        impl<C: Component<Index: Nests>, $($parameter)*> Part<'_, $collection> {
            /// Changes the member at `index`, which in a grid is an array, as `[y, x]`. Gives `None`, and changes
            /// nothing, if there is no such member.
            pub fn edit<R>(
                &mut self,
                index: <C::Index as Nests>::Outer,
                change: impl FnOnce(&mut crate::Editor<'_, C::Member>) -> R,
            ) -> Option<R> {
                let result = self.slot.edit(self.component, index, self.name, self.parent, change)?;
                self.mark.changed();
                Some(result)
            }
        }
    )*};
}

collections! {
    [const N: usize] [C; N]: <C::Store as Store>::Times<N>, Shape::Array(N);
}

#[cfg(feature = "alloc")]
collections! {
    [] Vec<C>: Heap, Shape::Vec;
    [] Box<[C]>: Heap, Shape::Vec;
    [const N: usize] Box<[C; N]>: Heap, Shape::Array(N);
}
