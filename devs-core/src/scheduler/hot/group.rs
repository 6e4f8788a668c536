//! The slot of a component that is a list or a grid of models.

use super::component::{AnySlot, Component, Slot};
use super::layout::{OutOfRange, Several};
use super::prefetch::{prefetch, prefetch_whole};
use super::queue::{Active, EventQueue, keep_in_place};
use super::simulator::{Model, Simulator, Turn};
use super::step::{Field, Halt, Outbox, Place, Step};
use super::store::Store;
use crate::model::description::Shape;
use crate::model::interface::Ports;
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER};
use crate::scheduler::between::edit::Editor;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::watching::inspect::{Visitor, Wanted};
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::{Member, Path};
use crate::scheduler::wrappers::named::Labels;

/// From so many bytes on, a component is unlikely to stay in the nearest caches.
const LARGE: usize = 256 << 10;

/// The run states of the members, by their numbers, and their event queue.
pub struct Group<M: Model, I: Several, S: Store> {
    pub(crate) runs: S::Of<M::Run>,
    pub(crate) queue: EventQueue<S>,
    /// The earliest deadline.
    pub(crate) next: Key,
    pub(crate) layout: I::Layout,
    pub(crate) labels: Labels,
}

impl<M: Model, I: Several, S: Store> Group<M, I, S> {
    const IS_NESTED: bool = !M::DESCRIPTION.components.is_empty();
    /// Whether the members have lists of their own, and so a size that their type does not show.
    const HOLDS_LISTS: bool = {
        let (mut components, mut found) = (M::DESCRIPTION.components, false);
        while let [first, rest @ ..] = components {
            (components, found) = (rest, found || !matches!(first.shape, Shape::One));
        }
        found
    };

    #[inline(always)]
    fn is_large(&self) -> bool {
        Self::HOLDS_LISTS || self.count() >= LARGE / size_of::<(M, M::Run)>()
    }

    /// Starts loading a member, which need not be in range.
    #[inline(always)]
    fn prefetch(&self, component: &impl Component<Member = M>, number: usize) {
        if let Some(run) = self.runs.as_ref().get(number) {
            prefetch_whole(run);
            prefetch_whole(component.member(I::of(number, &self.layout).parts()));
            self.queue.prefetch(number);
        }
    }

    /// One member's deadline, between steps.
    pub(crate) fn deadline(&self, number: usize) -> Key {
        self.queue.deadline(number, self.next)
    }

    /// Sets one member's deadline between steps.
    pub(crate) fn reschedule(&mut self, number: usize, due: Key, now: Key) {
        self.queue.settled(now).set(number, due);
        self.next = self.queue.next(now);
    }

    /// Changes one member, if it is there.
    pub(crate) fn edit<R>(
        &mut self,
        component: &mut impl Component<Member = M>,
        index: I,
        name: &'static str,
        parent: &Setup<'_, M::Time>,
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
        Self { runs: S::blank(M::Run::new), queue: EventQueue::new(), next: NEVER, layout, labels }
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
    fn gather<const CLASSIC: bool>(&mut self, component: &C, now: Key) {
        if self.queue.gather::<CLASSIC>(now) && self.is_large() {
            self.prefetch(component, self.queue.expected());
        }
    }

    #[inline(always)]
    fn fired<const CLASSIC: bool>(&self, _: Key) -> usize {
        self.queue.fired()
    }

    #[inline(always)]
    fn next_turn(&mut self, turn: usize, count: usize) -> usize {
        if Self::IS_NESTED && turn + 1 < count {
            keep_in_place(self);
        }
        turn + 1
    }

    #[inline(always)]
    fn anticipate(&self, component: &C, is_inner: bool) {
        let number = self.queue.expected();
        if !Self::HOLDS_LISTS {
            // Only an inner list has not done this when it last fired.
            if is_inner {
                self.prefetch(component, number);
            }
        } else if (is_inner || self.queue.active_len() > 0)
            && let Some(run) = self.runs.as_ref().get(number)
        {
            run.anticipate(component.member(I::of(number, &self.layout).parts()), true);
        }
    }

    #[inline(always)]
    fn foresee(&self, component: &C, number: usize) {
        if self.is_large() {
            self.prefetch(component, number);
        }
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        component: &mut C,
        turn: usize,
        out: Outbox<'_, M::Outputs>,
        Field { parent, name }: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<usize, Halt> {
        self.queue.look_ahead(turn);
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
    fn deliver(&mut self, component: &C, number: usize) -> &mut M::Inputs {
        let (is_large, runs) = (self.is_large(), self.runs.as_mut());
        let (all, run) = (&raw const *runs, &mut runs[number]);
        let (address, inbox) = (&raw const *run, run.inbox());
        if self.queue.is_dense() {
            prefetch(all, self.queue.wake_if(number, inbox.is_empty()));
        } else if inbox.is_empty() && self.queue.wake(number).is_some_and(|place| place <= usize::from(is_large)) {
            // The member's fields, inbox and deadline then miss the cache together, not one after the other. A list
            // that was idle may be one of very many small ones, so its own size says nothing.
            prefetch_whole(component.member(I::of(number, &self.layout).parts()));
            prefetch_whole(address);
            self.queue.prefetch(number);
        }
        inbox
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        component: &mut C,
        show: Show<M::Inputs>,
        Field { parent, name }: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        if self.queue.active_len() > 0 {
            let (now, runs, layout) = (step.now, self.runs.as_mut(), &self.layout);
            let address = &raw const *runs;
            self.queue.advance::<CLASSIC>(
                now,
                Self::IS_NESTED,
                |later| prefetch(address, later),
                #[inline(always)]
                |Active { member: number, due, imminent }| {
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
