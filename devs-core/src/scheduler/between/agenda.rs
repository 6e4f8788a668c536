//! Input that is scheduled and not yet delivered.

#[cfg(any(feature = "input", feature = "snapshot"))]
use super::packed::{Backlog, Packed};
use crate::model::interface::{Interface, Ports};
#[cfg(feature = "alloc")]
use crate::model::time::Keyed;
use crate::model::time::{Key, NEVER};

#[cfg(feature = "alloc")]
type Later<M> =
    alloc::collections::BTreeMap<<<M as Interface>::Time as Keyed>::Ordered, (Key, <M as Interface>::Inputs)>;

/// The input for each time. Without an allocator it holds that for one time only.
pub(crate) struct Agenda<M: Interface> {
    /// The time of the earliest input, or `NEVER`.
    pub(crate) next: Key,
    first: M::Inputs,
    #[cfg(feature = "alloc")]
    later: Later<M>,
    /// Rows for times after `next`. Where `later` has an entry too, that holds them already.
    #[cfg(any(feature = "input", feature = "snapshot"))]
    backlog: Backlog<M::Inputs>,
}

impl<M: Interface> Agenda<M> {
    pub(crate) fn new() -> Self {
        Self {
            next: NEVER,
            first: M::Inputs::default(),
            #[cfg(feature = "alloc")]
            later: Later::<M>::new(),
            #[cfg(any(feature = "input", feature = "snapshot"))]
            backlog: Backlog::default(),
        }
    }

    pub(crate) fn has_room_at(&self, time: Key) -> bool {
        cfg!(feature = "alloc") || self.next == NEVER || self.next == time
    }

    /// Adds `inputs` behind what is there for `time`.
    pub(crate) fn add(&mut self, time: Key, mut inputs: M::Inputs) {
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
            #[cfg(any(feature = "input", feature = "snapshot"))]
            let fresh = || (later, self.backlog.at(later));
            #[cfg(not(any(feature = "input", feature = "snapshot")))]
            let fresh = || (later, M::Inputs::default());
            return entry.or_insert_with(fresh).1.append(&mut inputs);
        }
        self.next = time;
        self.first.append(&mut inputs);
    }

    /// Moves the earliest input into the empty `inbox`. A swap, because a copy might have to grow the inbox.
    #[inline(never)]
    pub(crate) fn deliver(&mut self, inbox: &mut M::Inputs) {
        core::mem::swap(inbox, &mut self.first);
        self.next = NEVER;
        #[cfg(any(feature = "input", feature = "snapshot"))]
        if let Some(time) = self.backlog.first_from(0) {
            self.later.entry(M::Time::from_key(time).ordered()).or_insert_with(|| (time, self.backlog.at(time)));
        }
        #[cfg(feature = "alloc")]
        if let Some((_, entry)) = self.later.pop_first() {
            (self.next, self.first) = entry;
        }
        #[cfg(any(feature = "input", feature = "snapshot"))]
        self.backlog.pass(self.next);
    }
}

#[cfg(any(feature = "input", feature = "snapshot"))]
impl<M: Interface> Agenda<M> {
    /// Adds each row behind what is there for its time.
    pub(crate) fn add_packed(&mut self, rows: Packed<M::Inputs>) {
        let Some(start) = rows.first_from(0) else { return };
        if rows.is_short() {
            return rows.entries().for_each(|(time, inputs)| self.add(time, inputs));
        }
        rows.unpack_at(self.next, &mut self.first);
        self.later.values_mut().for_each(|(time, inputs)| rows.unpack_at(*time, inputs));
        if start < self.next {
            rows.entries().take(1).for_each(|(time, inputs)| self.add(time, inputs));
        }
        self.backlog.push(rows, self.next);
    }

    /// The input for each time, earliest first.
    #[cfg(feature = "snapshot")]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (Key, impl core::ops::Deref<Target = M::Inputs>)> {
        let first = (self.next != NEVER).then_some((self.next, &self.first));
        self.backlog.merged_with(first.into_iter().chain(self.later.values().map(|(time, inputs)| (*time, inputs))))
    }
}

#[cfg(feature = "alloc")]
impl<M: Interface<Inputs: Clone>> Clone for Agenda<M> {
    fn clone(&self) -> Self {
        Self {
            next: self.next,
            first: self.first.clone(),
            later: self.later.clone(),
            #[cfg(any(feature = "input", feature = "snapshot"))]
            backlog: self.backlog.clone(),
        }
    }
}
