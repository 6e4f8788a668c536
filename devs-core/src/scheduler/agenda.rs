//! Input that is scheduled and not yet delivered.

use crate::model::interface::{Interface, Ports};
#[cfg(feature = "alloc")]
use crate::model::time::Keyed;
use crate::model::time::{Key, NEVER};

#[cfg(feature = "alloc")]
type Later<M> =
    alloc::collections::BTreeMap<<<M as Interface>::Time as Keyed>::Ordered, (Key, <M as Interface>::Inputs)>;

/// The input for each time. Without an allocator it holds that for one time only.
pub(super) struct Agenda<M: Interface> {
    /// The time of the earliest input, or `NEVER`.
    pub(super) next: Key,
    first: M::Inputs,
    #[cfg(feature = "alloc")]
    later: Later<M>,
}

impl<M: Interface> Agenda<M> {
    pub(super) fn new() -> Self {
        Self {
            next: NEVER,
            first: M::Inputs::default(),
            #[cfg(feature = "alloc")]
            later: Later::<M>::new(),
        }
    }

    pub(super) fn has_room_at(&self, time: Key) -> bool {
        cfg!(feature = "alloc") || self.next == NEVER || self.next == time
    }

    /// Adds `inputs` behind what is there for `time`.
    pub(super) fn add(&mut self, time: Key, mut inputs: M::Inputs) {
        if inputs.is_empty() {
            return;
        }
        #[cfg(feature = "alloc")]
        if self.next != NEVER && self.next != time {
            let mut later = time;
            if time < self.next {
                later = core::mem::replace(&mut self.next, time);
                core::mem::swap(&mut self.first, &mut inputs);
            }
            let entry = self.later.entry(M::Time::from_key(later).ordered());
            return entry.or_insert_with(|| (later, M::Inputs::default())).1.append(&mut inputs);
        }
        self.next = time;
        self.first.append(&mut inputs);
    }

    /// Moves the earliest input into the empty `inbox`. A swap, because a copy might have to grow the inbox.
    #[inline(never)]
    pub(super) fn deliver(&mut self, inbox: &mut M::Inputs) {
        core::mem::swap(inbox, &mut self.first);
        self.next = NEVER;
        #[cfg(feature = "alloc")]
        if let Some((_, entry)) = self.later.pop_first() {
            (self.next, self.first) = entry;
        }
    }

    /// The input for each time, earliest first.
    #[cfg(feature = "alloc")]
    pub(super) fn iter(&self) -> impl Iterator<Item = (Key, &M::Inputs)> {
        let first = (self.next != NEVER).then_some((self.next, &self.first));
        first.into_iter().chain(self.later.values().map(|(time, inputs)| (*time, inputs)))
    }
}
