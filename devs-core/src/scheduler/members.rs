//! Adding members to a `Vec` component, and removing them, during a run.

use super::edit::Part;
use super::simulator::Model;
use crate::model::time::NEVER;
use alloc::vec::Vec;

impl<M: Model> Part<'_, Vec<M>> {
    /// Adds a member at the end, and gives its index. Its clock starts now.
    pub fn push(&mut self, member: M) -> usize {
        let index = self.component.len();
        let (run, due) = self.parent.child(self.name, Some(index)).admit(&member);
        self.component.push(member);
        self.slot.runs.push(run);
        self.slot.queue.grow(index + 1);
        self.slot.reschedule(index, due, self.parent.now);
        self.mark.changed();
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
        let (slot, now) = (&mut *self.slot, self.parent.now);
        let moved = slot.queue.deadline(last, slot.next);
        slot.reschedule(index, moved, now);
        slot.reschedule(last, NEVER, now);
        let run = slot.runs.swap_remove(index);
        self.report_removal(index, &run, if index < last { index..index + 1 } else { index..index });
        Some(self.component.swap_remove(index))
    }

    /// Removes the member at `index`, if there is one. Those after it move down, and keep their states and
    /// deadlines. This takes time in proportion to the number of members.
    pub fn remove(&mut self, index: usize) -> Option<M> {
        let last = self.component.len().checked_sub(1).filter(|&last| index <= last)?;
        let (slot, now) = (&mut *self.slot, self.parent.now);
        slot.queue.settled(now).refill(|keys| {
            keys.copy_within(index + 1..=last, index);
            keys[last] = NEVER;
        });
        slot.next = slot.queue.next(now);
        let run = slot.runs.remove(index);
        self.report_removal(index, &run, index..last);
        Some(self.component.remove(index))
    }

    /// An observer knows a model by its path, so a member that moves ends under one index and starts under another.
    /// `moved` has the new indexes; the old ones are as many, at the old end.
    fn report_removal(&mut self, index: usize, run: &M::Run, moved: core::ops::Range<usize>) {
        self.mark.shrunk();
        let at = |index| self.parent.child(self.name, Some(index));
        at(index).dismiss::<M>(run);
        for (new, old) in moved.clone().zip(self.slot.runs.len() + 1 - moved.len()..) {
            at(old).dismiss::<M>(&self.slot.runs[new]);
            at(new).introduce::<M>(&self.slot.runs[new], self.slot.queue.deadline(new, self.slot.next));
        }
    }
}
