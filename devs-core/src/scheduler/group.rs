//! The slot of a component that is an array or a `Vec` of models.

use super::component::{AnySlot, Component, Slot};
use super::inspect::Visitor;
use super::observer::Observer;
use super::path::Path;
use super::prefetch::prefetch;
use super::queue::Queue;
use super::setup::Setup;
use super::simulator::{Model, Simulator, Turn};
use super::step::{Halt, Step};
use super::store::{Inline, Store};
use crate::model::description::Shape;
use crate::model::interface::Ports;
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER};
#[cfg(feature = "alloc")]
use {
    super::store::Heap,
    alloc::{boxed::Box, vec::Vec},
};

/// From so many members on, a component is unlikely to stay in the nearest caches.
const LARGE: usize = 4096;

/// The run states of the members, and their event queue.
pub struct Group<M: Model, S: Store> {
    pub(super) runs: S::Of<M::Run>,
    pub(super) queue: Queue<S>,
    /// The earliest deadline.
    pub(super) next: Key,
}

macro_rules! group {
    ($([$($parameter:tt)*] $collection:ty: $store:ty, $shape:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<M: Model, $($parameter)*> Component for $collection {
            type Member = M;
            type Index = usize;
            type Slot = Group<M, $store>;
            const SHAPE: Shape = $shape;

            #[inline(always)]
            fn members(&self) -> &[M] {
                &self[..]
            }

            #[inline(always)]
            fn members_mut(&mut self) -> &mut [M] {
                &mut self[..]
            }
        }

        impl<M: Model, $($parameter)*> super::edit::Part<'_, $collection> {
            /// Changes the member at `index`. Gives `None`, and changes nothing, if there is no such member.
            pub fn edit<R>(&mut self, index: usize, change: impl FnOnce(&mut crate::Editor<'_, M>) -> R) -> Option<R> {
                let member = self.component.get_mut(index)?;
                self.mark.changed();
                let setup = self.parent.child(self.name, Some(index));
                let mut due = self.slot.queue.deadline(index, self.slot.next);
                let result = self.slot.runs[index].edit(member, &mut due, &setup, change);
                self.slot.reschedule(index, due, setup.now);
                Some(result)
            }
        }
    )*};
}

group! {
    [const N: usize] [M; N]: Inline<N>, Shape::Array(N);
}

#[cfg(feature = "alloc")]
group! {
    [] Vec<M>: Heap, Shape::Vec;
    [] Box<[M]>: Heap, Shape::Vec;
    [const N: usize] Box<[M; N]>: Heap, Shape::Array(N);
}

impl<M: Model, S: Store> Group<M, S> {
    /// Sets one member's deadline between steps.
    pub(super) fn reschedule(&mut self, member: usize, due: Key, now: Key) {
        self.queue.settled(now).set(member, due);
        self.next = self.queue.next(now);
    }
}

impl<M: Model, S: Store> AnySlot<M::Time> for Group<M, S> {
    #[inline]
    fn next(&self) -> Key {
        self.next
    }

    fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        self.queue.candidate(now, from)
    }

    fn select(&mut self, member: usize) {
        self.queue.select(member);
    }

    fn visit(&self, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        let runs = self.runs.as_ref();
        visitor.word(runs.len() as u64);
        for member in visitor.members(name, runs.len()) {
            runs[member].visit(self.queue.deadline(member, self.next), &parent.child(name, Some(member)), visitor);
        }
    }
}

impl<M: Model, S: Store> Slot<M> for Group<M, S> {
    type Index = usize;

    #[inline]
    fn new() -> Self {
        Self { runs: S::blank(M::Run::new), queue: Queue::new(), next: NEVER }
    }

    fn start(&mut self, members: &[M], name: &'static str, parent: &Setup<'_, M::Time>) -> Result<(), Halt> {
        parent.saved(|len| len == members.len() as u64)?;
        S::grow(&mut self.runs, members.len(), M::Run::new);
        self.queue.grow(members.len());
        self.queue.settled(parent.now).refill(|keys| {
            for (index, (run, member)) in self.runs.as_mut().iter_mut().zip(members).enumerate() {
                keys[index] = run.start(member, &parent.child(name, Some(index)))?;
            }
            Ok(())
        })?;
        self.next = self.queue.next(parent.now);
        Ok(())
    }

    #[inline(always)]
    fn gather<const CLASSIC: bool>(&mut self, members: &[M], now: Key) -> usize {
        let count = self.queue.gather::<CLASSIC>(now);
        if members.len() >= LARGE && count > 0 {
            let next = self.queue.expect();
            prefetch(members, next);
            prefetch(self.runs.as_ref(), next);
        }
        count
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        members: &[M],
        turn: usize,
        out: (&mut M::Outputs, Show<M::Outputs>),
        (parent, name): (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<usize, Halt> {
        let index = self.queue.imminent(turn);
        step.output((&members[index], &mut self.runs.as_mut()[index]), out, (parent, Some((name, Some(index)))))?;
        Ok(index)
    }

    #[inline(always)]
    fn is_woken(&mut self) -> bool {
        self.queue.has_woken()
    }

    #[inline(always)]
    fn deliver<const CLASSIC: bool>(&mut self, index: usize, now: Key) -> Result<&mut M::Inputs, (usize, usize)> {
        let runs = self.runs.as_mut();
        let len = runs.len();
        let inbox = runs.get_mut(index).ok_or((index, len))?.inbox();
        if inbox.is_empty() {
            self.queue.wake::<CLASSIC>(index, now);
        }
        Ok(inbox)
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        members: &mut [M],
        show: Show<M::Inputs>,
        (parent, name): (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        if !self.queue.is_idle() {
            let (now, runs) = (step.now, &mut self.runs.as_mut()[..members.len()]);
            self.queue.advance::<CLASSIC>(
                now,
                #[inline(always)]
                |index, due, imminent| {
                    let at = (parent, Some((name, Some(index))));
                    step.transition((&mut members[index], &mut runs[index]), Turn { due, imminent, show }, at)
                },
            )?;
            self.next = self.queue.next(now);
        }
        Ok(self.next)
    }
}
