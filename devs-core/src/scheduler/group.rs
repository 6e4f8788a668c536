//! The slot of a component that is a list or a grid of models.

use super::component::{AnySlot, Component, Slot};
use super::edit::Editor;
use super::inspect::{Visitor, Wanted};
use super::layout::{OutOfRange, Several};
use super::named::Labels;
use super::observer::Observer;
use super::path::{Member, Path};
use super::prefetch::prefetch;
use super::queue::Queue;
use super::setup::Setup;
use super::simulator::{Model, Simulator, Turn};
use super::step::{Halt, Place, Step};
use super::store::Store;
use crate::model::interface::Ports;
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER};

/// From so many members on, a component is unlikely to stay in the nearest caches.
const LARGE: usize = 4096;

/// The run states of the members, by their numbers, and their event queue.
pub struct Group<M: Model, I: Several, S: Store> {
    pub(super) runs: S::Of<M::Run>,
    pub(super) queue: Queue<S>,
    /// The earliest deadline.
    pub(super) next: Key,
    pub(super) layout: I::Layout,
    pub(super) labels: Labels,
}

impl<M: Model, I: Several, S: Store> Group<M, I, S> {
    /// One member's deadline, between steps.
    pub(super) fn deadline(&self, number: usize) -> Key {
        self.queue.deadline(number, self.next)
    }

    /// Sets one member's deadline between steps.
    pub(super) fn reschedule(&mut self, number: usize, due: Key, now: Key) {
        self.queue.settled(now).set(number, due);
        self.next = self.queue.next(now);
    }

    /// Changes one member, if it is there.
    pub(super) fn edit<R>(
        &mut self,
        component: &mut impl Component<Member = M>,
        index: I,
        (name, parent): (&'static str, &Setup<'_, M::Time>),
        change: impl FnOnce(&mut Editor<'_, M>) -> R,
    ) -> Option<R> {
        let number = index.number(&self.layout).ok().filter(|&number| number < self.count())?;
        let (model, setup) = (component.member_mut(index.parts()), parent.child(name, I::member(number, &self.layout)));
        let mut due = self.deadline(number);
        // An edit may put another model into an `Option`, under another name.
        self.labels.release(model);
        let result = self.runs.as_mut()[number].edit(model, &mut due, &setup, change);
        // A fault stays in `setup`, where the caller finds it.
        let _ = self.labels.claim(model, &setup);
        self.reschedule(number, due, setup.now);
        Some(result)
    }
}

impl<M: Model, I: Several, S: Store> AnySlot<M::Time> for Group<M, I, S> {
    #[inline]
    fn next(&self) -> Key {
        self.next
    }

    #[inline]
    fn count(&self) -> usize {
        self.runs.as_ref().len()
    }

    fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        self.queue.candidate(now, from)
    }

    fn select(&mut self, member: usize) {
        self.queue.select(member);
    }
}

impl<M: Model, I: Several, S: Store, C: Component<Member = M, Index = I>> Slot<C> for Group<M, I, S> {
    #[inline]
    fn new() -> Self {
        let (layout, labels) = Default::default();
        Self { runs: S::blank(M::Run::new), queue: Queue::new(), next: NEVER, layout, labels }
    }

    fn start(&mut self, component: &mut C, name: &'static str, parent: &Setup<'_, M::Time>) -> Result<(), Halt> {
        let count;
        (self.layout, count) = I::layout(component);
        parent.saved(|len| len == count as u64)?;
        S::grow(&mut self.runs, count, M::Run::new);
        self.queue.grow(count);
        self.queue.settled(parent.now).refill(|keys| {
            for (number, (run, model)) in self.runs.as_mut().iter_mut().zip(component.members_mut()).enumerate() {
                let setup = parent.child(name, I::member(number, &self.layout));
                self.labels.claim(model, &setup)?;
                keys[number] = run.start(model, &setup)?;
            }
            Ok(())
        })?;
        self.next = self.queue.next(parent.now);
        Ok(())
    }

    fn end(&mut self, component: &mut C, name: &'static str, parent: &Setup<'_, M::Time>) {
        for (number, model) in component.members_mut().enumerate() {
            let due = self.deadline(number);
            self.runs.as_mut()[number].end(model, due, &parent.child(name, I::member(number, &self.layout)));
        }
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        self.runs.as_mut().iter_mut().zip(from.runs.as_ref()).all(|(run, from)| run.copy_mail(from))
    }

    fn visit(&self, component: &C, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.word(self.count() as u64);
        let visit = |number: usize, visitor: &mut dyn Visitor<M::Time>| {
            let (model, member) =
                (component.member(I::of(number, &self.layout).parts()), I::member(number, &self.layout));
            self.runs.as_ref()[number].visit(model, self.deadline(number), &parent.child(name, member), visitor);
        };
        let numbers = match visitor.members() {
            Wanted::Due(now) if now == self.next => {
                return self.queue.due(now).for_each(|number| visit(number, visitor));
            }
            Wanted::Due(_) => 0..0,
            Wanted::One(segment) if segment.name() != name => 0..0,
            Wanted::One(segment) => match I::from_parts(segment.subscripts().map(|text| text.parse().ok())) {
                Some(index) => index.number(&self.layout).map_or(0..0, |number| number..number.saturating_add(1)),
                None if self.labels.is_empty() => 0..0,
                None => 0..usize::MAX,
            },
            Wanted::All => 0..usize::MAX,
        };
        (numbers.start..numbers.end.min(self.count())).for_each(|number| visit(number, visitor));
    }

    #[inline(always)]
    fn index(&self, number: usize) -> I {
        I::of(number, &self.layout)
    }

    #[inline(always)]
    fn number(&self, index: I) -> Result<usize, OutOfRange> {
        index.number(&self.layout)
    }

    fn member(&self, number: usize) -> Member {
        I::member(number, &self.layout)
    }

    #[inline(always)]
    fn gather<const CLASSIC: bool>(&mut self, component: &C, now: Key) -> usize {
        let count = self.queue.gather::<CLASSIC>(now);
        if self.count() >= LARGE && count > 0 {
            let next = self.queue.expect();
            if next < self.count() {
                prefetch(core::slice::from_ref(component.member(I::of(next, &self.layout).parts())), 0);
                prefetch(self.runs.as_ref(), next);
            }
        }
        count
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        component: &mut C,
        turn: usize,
        out: (&mut M::Outputs, Show<M::Outputs>),
        (parent, name): (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<usize, Halt> {
        let (number, layout) = (self.queue.imminent(turn), &self.layout);
        let (model, run) = (component.member_mut(I::of(number, layout).parts()), &mut self.runs.as_mut()[number]);
        step.output(model, run, out, Place { parent, name, member: || I::member(number, layout) })?;
        Ok(number)
    }

    #[inline(always)]
    fn is_woken(&mut self) -> bool {
        self.queue.has_woken()
    }

    #[inline(always)]
    fn deliver<const CLASSIC: bool>(&mut self, number: usize, now: Key) -> Result<&mut M::Inputs, OutOfRange> {
        let runs = self.runs.as_mut();
        let len = runs.len();
        let inbox = runs.get_mut(number).ok_or(OutOfRange { index: number, len })?.inbox();
        if inbox.is_empty() {
            self.queue.wake::<CLASSIC>(number, now);
        }
        Ok(inbox)
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        component: &mut C,
        show: Show<M::Inputs>,
        (parent, name): (&Path<'_>, &'static str),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        if !self.queue.is_idle() {
            let (now, runs, layout) = (step.now, self.runs.as_mut(), &self.layout);
            self.queue.advance::<CLASSIC>(
                now,
                #[inline(always)]
                |number, due, imminent| {
                    let (model, run) = (component.member_mut(I::of(number, layout).parts()), &mut runs[number]);
                    let place = Place { parent, name, member: || I::member(number, layout) };
                    step.transition(model, run, Turn { due, imminent, show }, place)
                },
            )?;
            self.next = self.queue.next(now);
        }
        Ok(self.next)
    }
}
