//! Adding members to a `Vec` component, and removing them, during a run.

use super::edit::Part;
use crate::model::time::NEVER;
use crate::scheduler::hot::simulator::Model;
use crate::scheduler::watching::path::Member;
use alloc::vec::Vec;

/// Members have left a list, and others have moved. Whoever holds their indexes follows with this.
#[derive(Clone, Debug)]
pub enum Removal {
    /// The last member took the index of the one that left.
    Swap { index: usize, last: usize },
    /// These left, in ascending order, and the rest moved down.
    Shift(Vec<usize>),
}

impl Removal {
    /// The index that a member has now, or `None` if it has left.
    pub(crate) fn follow(&self, old: usize) -> Option<usize> {
        match *self {
            Self::Swap { index, last } => (old != index).then_some(if old == last { index } else { old }),
            Self::Shift(ref gone) => gone.binary_search(&old).err().map(|before| old - before),
        }
    }
}

impl<M: Model> Part<'_, Vec<M>> {
    /// Adds a member at the end, and gives its index. Its clock starts now.
    pub fn push(&mut self, mut member: M) -> usize {
        let index = self.component.len();
        let setup = self.parent.child(self.name, Member::At(index));
        // A fault stays in `setup`, where the caller finds it.
        let _ = self.slot.labels.claim(&member, &setup);
        let (run, due) = setup.admit(&mut member);
        self.component.push(member);
        self.slot.runs.push(run);
        self.slot.queue.grow(index + 1);
        self.slot.reschedule(index, due, self.parent.now);
        self.mark.resized();
        index
    }

    /// Removes the last member, if there is one.
    pub fn pop(&mut self) -> Option<M> {
        self.swap_remove(self.component.len().checked_sub(1)?)
    }

    /// Removes the member at `index`, if there is one. The last member takes its index, and keeps its state and
    /// deadline.
    pub fn swap_remove(&mut self, index: usize) -> Option<M> {
        let last = self.component.len().checked_sub(1).filter(|&last| index <= last)?;
        self.announce(&Removal::Swap { index, last }, core::iter::once(index).chain((index < last).then_some(last)));
        let (slot, now) = (&mut *self.slot, self.parent.now);
        slot.reschedule(index, slot.deadline(last), now);
        slot.reschedule(last, NEVER, now);
        slot.runs.swap_remove(index);
        Some(self.component.swap_remove(index))
    }

    /// Removes the member at `index`, if there is one. Those after it move down, and keep their states and
    /// deadlines. This takes time in proportion to the number of members.
    ///
    /// In a rule for a change, prefer [`remove_later`](Self::remove_later): other messages of the step may name
    /// members by the indexes that they had.
    pub fn remove(&mut self, index: usize) -> Option<M> {
        (index < self.component.len()).then(|| self.remove_all(alloc::vec![index]))?.pop()
    }

    /// Removes the member at `index` when this edit ends, or when all the step's rules for changes have run. Says
    /// whether there is such a member.
    ///
    /// Until then no index changes, so any number of members can ask to leave in one step, and one may ask twice.
    /// The rest keep their order. All the removals together take time in proportion to the number of members.
    pub fn remove_later(&mut self, index: usize) -> bool {
        let exists = index < self.component.len();
        self.leaving.extend(exists.then_some(index));
        self.remove_leaving = Some(Self::remove_leaving);
        exists
    }

    fn remove_leaving(&mut self) {
        let mut gone = core::mem::take(&mut self.leaving);
        gone.sort_unstable();
        gone.dedup();
        if !gone.is_empty() {
            self.remove_all(gone);
        }
    }

    /// `gone` is ascending, in range, and not empty.
    fn remove_all(&mut self, gone: Vec<usize>) -> Vec<M> {
        let moving = gone[0]..self.component.len();
        let removal = Removal::Shift(gone);
        self.announce(&removal, moving.clone());
        let (slot, now) = (&mut *self.slot, self.parent.now);
        slot.queue.settled(now).refill(|keys| {
            let mut kept = moving.start;
            for old in moving.clone().filter(|&old| removal.follow(old).is_some()) {
                keys[kept] = keys[old];
                kept += 1;
            }
            keys[kept..moving.end].fill(NEVER);
        });
        slot.next = slot.queue.next(now);
        let leaves = || moving.clone().map(|old| removal.follow(old).is_none());
        let (mut runs, mut models) = (leaves(), leaves());
        slot.runs.extract_if(moving.clone(), |_| runs.next() == Some(true)).for_each(drop);
        self.component.extract_if(moving.clone(), |_| models.next() == Some(true)).collect()
    }

    /// Comes before a removal, whose members that leave or move are `affected`, in ascending order.
    ///
    /// An observer knows a model by its path, so a member that moves ends under one index and starts under another.
    /// Its life goes on.
    fn announce(&mut self, removal: &Removal, affected: impl Iterator<Item = usize>) {
        for old in affected {
            let at = |index| self.parent.child(self.name, Member::At(index));
            let (due, run, model) = (self.slot.deadline(old), &mut self.slot.runs[old], &mut self.component[old]);
            if let Some(new) = removal.follow(old) {
                at(old).announce_end(model, run);
                at(new).announce_start(model, run, due);
            } else {
                at(old).dismiss(model, run, due);
                self.slot.labels.release(model);
            }
        }
        self.leaving.retain_mut(|index| removal.follow(*index).map(|new| *index = new).is_some());
        self.mark.removed(removal);
    }
}
