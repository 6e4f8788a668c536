//! The slot of a partitioned list: a [`Group`] of the members that are here, which answers to the indexes of all.

use super::border::{framed, pass_frame};
use super::list::Partitioned;
use super::share::{Holding, Share, note, unsteady};
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER};
use crate::scheduler::between::edit::{Editor, Part};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::component::{AnySlot, Slot};
use crate::scheduler::hot::group::Group;
use crate::scheduler::hot::layout::{OutOfRange, Several};
use crate::scheduler::hot::prefetch::prefetch;
use crate::scheduler::hot::queue::Active;
use crate::scheduler::hot::simulator::{Model, Simulator, Turn};
use crate::scheduler::hot::step::{Field, Halt, Outbox, Place, Step};
use crate::scheduler::hot::store::Heap;
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::inspect::{Visitor, Wanted};
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::{Member, Path};
use alloc::vec::Vec;

/// The run state of a [`Partitioned`]. A member's number is its index; only `group` goes by places.
pub struct Shard<M: Model> {
    group: Group<M, usize, Heap>,
    holding: Holding,
    /// The member that gave its output last, or whose transition has failed.
    pub(super) at_hand: usize,
    /// How many transitions the members have made.
    pub(super) events: u64,
}

impl<M: Model> Shard<M> {
    /// Whether a message for the member `index` stays on this partition. One for no member does, and fails here.
    #[inline(always)]
    pub fn takes(&self, index: usize) -> bool {
        self.holding.place(index).is_some() || index >= self.holding.len
    }

    /// Whether this partition runs the other components.
    #[inline(always)]
    pub fn leads(&self) -> bool {
        self.holding.share.part == 0
    }

    /// Takes the run states out, each with its deadline.
    pub(super) fn take_runs(&mut self) -> Vec<(M::Run, Key)> {
        let deadlines: Vec<_> = (0..self.holding.places).map(|place| self.group.deadline(place)).collect();
        core::mem::take(&mut self.group.runs).into_iter().zip(deadlines).collect()
    }

    /// The slot of a whole list.
    pub(super) fn of_runs(runs: Vec<(M::Run, Key)>, now: Key) -> Self {
        let mut this = <Self as Slot<Partitioned<M>>>::new();
        let (group, deadlines): (_, Vec<_>) = (&mut this.group, runs.iter().map(|(_, due)| *due).collect());
        group.runs = runs.into_iter().map(|(run, _)| run).collect();
        group.queue.grow(deadlines.len());
        group.queue.settled(now).refill(|keys| keys.iter_mut().zip(&deadlines).for_each(|(key, due)| *key = *due));
        (group.next, this.holding) = (group.queue.next(now), Holding::new(Share::WHOLE, deadlines.len()));
        this
    }
}

impl<M: Model> Part<'_, Partitioned<M>> {
    /// Changes the member at `index`. Gives `None`, and changes nothing, if this partition does not hold it.
    pub fn edit<R>(&mut self, index: usize, change: impl FnOnce(&mut Editor<'_, M>) -> R) -> Option<R> {
        let (place, group) = (self.slot.holding.place(index)?, &mut self.slot.group);
        let (mut due, setup) = (group.deadline(place), self.parent.child(self.name, Member::At(index)));
        let result = group.runs[place].edit(&mut self.component.held[place], &mut due, &setup, change);
        group.reschedule(place, due, setup.now);
        self.mark.changed();
        Some(result)
    }
}

impl<M: Model> AnySlot<M::Time> for Shard<M> {
    #[inline]
    fn next(&self) -> Key {
        self.group.next
    }

    #[inline]
    fn count(&self) -> usize {
        self.holding.len
    }

    // A Classic run is never split, so its places are indexes.
    fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        self.group.candidate(now, from)
    }

    fn select(&mut self, member: usize) {
        self.group.select(member);
    }
}

impl<M: Model> Slot<Partitioned<M>> for Shard<M> {
    fn new() -> Self {
        Self { group: Slot::<Vec<M>>::new(), holding: Holding::new(Share::WHOLE, 0), at_hand: 0, events: 0 }
    }

    fn start(
        &mut self,
        list: &mut Partitioned<M>,
        name: &'static str,
        parent: &Setup<'_, M::Time>,
    ) -> Result<(), Halt> {
        const NAMED: &str = "a member of a partitioned list cannot be `Named`: other partitions know it by its index";
        self.holding = list.holding.clone();
        let (holding, group) = (&self.holding, &mut self.group);
        parent.saved(|len| len == holding.len as u64)?;
        group.runs = list.held.iter().map(|_| M::Run::new()).collect();
        group.queue.grow(holding.places);
        group.queue.settled(parent.now).refill(|keys| {
            let pass = |count: usize| (0..count).try_for_each(|_| pass_frame(parent));
            let mut unread = 0;
            for (place, (run, model)) in group.runs.iter_mut().zip(&mut list.held).enumerate() {
                let index = holding.index(place);
                if parent.is_restoring() {
                    pass(index - core::mem::replace(&mut unread, index + 1))?;
                    parent.saved(|_| true)?;
                }
                let setup = parent.child(name, Member::At(index));
                let started = match M::Run::label(model) {
                    Some(_) if !setup.is_dormant() => Err(setup.fail(M::DESCRIPTION.name, None, Cause::Failed(NAMED))),
                    _ => run.start(model, &setup),
                };
                keys[place] = started.inspect_err(|_| note(|notes| notes.failed_member = index))?;
            }
            if parent.is_restoring() { pass(holding.len - unread) } else { Ok(()) }
        })?;
        group.next = group.queue.next(parent.now);
        Ok(())
    }

    fn end(&mut self, list: &mut Partitioned<M>, name: &'static str, parent: &Setup<'_, M::Time>) {
        for (place, model) in list.held.iter_mut().enumerate() {
            let due = self.group.deadline(place);
            self.group.runs[place].end(model, due, &parent.child(name, Member::At(self.holding.index(place))));
        }
    }

    fn copy_mail(&mut self, from: &Self) -> bool {
        Slot::<Vec<M>>::copy_mail(&mut self.group, &from.group)
    }

    fn visit(&self, list: &Partitioned<M>, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        let Self { group, holding, .. } = self;
        visitor.word(holding.len as u64);
        let visit = |place: usize, visitor: &mut dyn Visitor<M::Time>| {
            let path = parent.child(name, Member::At(holding.index(place)));
            group.runs[place].visit(&list.held[place], group.deadline(place), &path, visitor);
        };
        // After a failed start there may be fewer.
        let place_of = |index: usize| holding.place(index).filter(|&place| place < group.runs.len());
        match visitor.members() {
            Wanted::Due(now) if now == group.next => group.queue.due(now).for_each(|place| visit(place, visitor)),
            Wanted::One(segment) if segment.name() == name => {
                let index = usize::from_parts(segment.subscripts().map(|text| text.parse().ok()));
                index.and_then(place_of).into_iter().for_each(|place| visit(place, visitor));
            }
            Wanted::Due(_) | Wanted::One(_) => {}
            Wanted::All => (0..holding.len).for_each(|index| {
                framed(visitor, |visitor| place_of(index).into_iter().for_each(|place| visit(place, visitor)));
            }),
        }
    }

    #[inline(always)]
    fn index(&self, number: usize) -> usize {
        number
    }

    #[inline(always)]
    fn number(&self, index: usize) -> Result<usize, OutOfRange> {
        Ok(index)
    }

    fn member(&self, number: usize) -> Member {
        Member::At(number)
    }

    #[inline(always)]
    fn gather<const CLASSIC: bool>(&mut self, list: &Partitioned<M>, now: Key) {
        Slot::<Vec<M>>::gather::<CLASSIC>(&mut self.group, &list.held, now);
    }

    #[inline(always)]
    fn fired<const CLASSIC: bool>(&self, now: Key) -> usize {
        Slot::<Vec<M>>::fired::<CLASSIC>(&self.group, now)
    }

    #[inline(always)]
    fn next_turn(&mut self, turn: usize, count: usize) -> usize {
        Slot::<Vec<M>>::next_turn(&mut self.group, turn, count)
    }

    #[inline(always)]
    fn anticipate(&self, list: &Partitioned<M>, is_inner: bool) {
        Slot::<Vec<M>>::anticipate(&self.group, &list.held, is_inner);
    }

    #[inline(always)]
    fn foresee(&self, list: &Partitioned<M>, index: usize) {
        if let Some(place) = self.holding.place(index) {
            Slot::<Vec<M>>::foresee(&self.group, &list.held, place);
        }
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        list: &mut Partitioned<M>,
        turn: usize,
        out: Outbox<'_, M::Outputs>,
        Field { parent, name }: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<usize, Halt> {
        self.group.queue.look_ahead(turn);
        let place = self.group.queue.imminent(turn);
        let index = self.holding.index(place);
        self.at_hand = index;
        let (model, run) = (&mut list.held[place], &mut self.group.runs[place]);
        step.output(model, run, out, Place { parent, name, member: || Member::At(index) })?;
        Ok(index)
    }

    #[inline(always)]
    fn is_woken(&mut self) -> bool {
        Slot::<Vec<M>>::is_woken(&mut self.group)
    }

    #[inline(always)]
    fn deliver(&mut self, list: &Partitioned<M>, index: usize) -> &mut M::Inputs {
        let place = self.holding.place(index).unwrap_or_else(|| unsteady(index));
        Slot::<Vec<M>>::deliver(&mut self.group, &list.held, place)
    }

    /// The order of the transitions depends on the partitioning. So all are made even if one fails, and the error is that
    /// of the lowest index.
    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        list: &mut Partitioned<M>,
        show: Show<M::Inputs>,
        Field { parent, name }: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let Self { group, holding, at_hand, events } = self;
        if group.queue.active_len() > 0 {
            let (now, runs, mut first) = (step.now, &mut group.runs, None);
            let address = &raw const runs[..];
            *events += group.queue.active_len() as u64;
            group.queue.advance::<CLASSIC>(
                now,
                !M::DESCRIPTION.components.is_empty(),
                |later| prefetch(address, later),
                #[inline(always)]
                |Active { member: place, due, imminent }| {
                    let at = Place { parent, name, member: || Member::At(holding.index(place)) };
                    let outcome =
                        step.transition(&mut list.held[place], &mut runs[place], Turn { due, imminent, show }, at);
                    Ok(outcome.unwrap_or_else(|Halt| keep_first(&mut first, place, step.fault)))
                },
            )?;
            group.next = group.queue.next(now);
            if let Some((place, error)) = first {
                (*at_hand, *step.fault) = (holding.index(place), Some(error));
                return Err(Halt);
            }
        }
        Ok(group.next)
    }
}

/// Moves the `fault` of the member at `place` into `first`, unless an earlier member's is there. Gives its deadline.
#[cold]
#[inline(never)]
fn keep_first<T: crate::Time>(
    first: &mut Option<(usize, Error<T>)>,
    place: usize,
    fault: &mut Option<Error<T>>,
) -> Key {
    if let Some(error) = fault.take().filter(|_| first.as_ref().is_none_or(|(earlier, _)| place < *earlier)) {
        *first = Some((place, error));
    }
    NEVER
}
