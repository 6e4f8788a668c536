//! The messages of one delay in the order of their stamps, however many there are.
//!
//! With a constant delay they arrive in the order in which they are sent, and this costs what a FIFO does. One that
//! overtakes another goes through a heap. A large heap waits for memory at every level, so once many overtake, all but
//! the earliest wait unsorted in a [`Wheel`].

use super::mail::Envelope;
use super::wheel::Wheel;
use crate::model::time::Key;
use alloc::collections::{BinaryHeap, VecDeque};
use alloc::{boxed::Box, vec::Vec};
use core::cmp::Ordering;

/// A heap of so many parcels stays in the cache.
const SMALL_HEAP: usize = 1024;

/// So many arrivals take about as long as a load from memory.
const UPCOMING: usize = 2;

/// A priority queue. The first parcel is at the front of `in_turn` or on top of `overtaking`, and there is none if
/// `in_turn` is empty.
pub struct Parcels<L, const CAPACITY: usize> {
    /// Ascending.
    in_turn: VecDeque<Parcel<L>>,
    /// Each is before the last of `in_turn`.
    overtaking: BinaryHeap<Parcel<L>>,
    /// Parcels that are due after this are in `later`, and no others. It is `Key::MAX` while there is no wheel.
    horizon: Key,
    later: Option<Box<Wheel<L>>>,
}

/// The greater of two is the one that arrives first, since that is the one that a heap gives.
pub(super) struct Parcel<L>(pub(super) Envelope, L);

impl<L, const CAPACITY: usize> Parcels<L, CAPACITY> {
    pub fn new() -> Self {
        Self { in_turn: VecDeque::new(), overtaking: BinaryHeap::new(), horizon: Key::MAX, later: None }
    }

    /// Says whether there was room.
    #[inline]
    pub fn push(&mut self, envelope: Envelope, letter: L) -> bool {
        let parcel = Parcel(envelope, letter);
        if envelope.stamp.due > self.horizon
            && let Some(later) = &mut self.later
        {
            later.push(parcel);
        } else if self.in_turn.back().is_none_or(|last| last.0.stamp < envelope.stamp) {
            self.in_turn.push_back(parcel);
        } else {
            self.overtaking.push(parcel);
            if self.overtaking.len() > SMALL_HEAP {
                self.relieve_heap();
            }
        }
        true
    }

    /// Deals all parcels into the wheel afresh. That moves each of them, so it waits until the heap has its share of
    /// all: the pushes into the heap then pay for it, whatever the times.
    #[inline(never)]
    fn relieve_heap(&mut self) {
        let others = self.in_turn.len() + self.later.as_ref().map_or(0, |later| later.len());
        if let Some(earliest) = self.first().map(|first| first.stamp.due).filter(|_| self.overtaking.len() > others / 8)
        {
            let later = self.later.get_or_insert_with(|| Box::new(Wheel::new()));
            later.turn_back(earliest);
            self.in_turn.drain(..).chain(self.overtaking.drain()).for_each(|parcel| later.push(parcel));
            self.refill();
        }
    }

    /// Brings the earliest parcels of the wheel into `in_turn`, which is empty.
    #[inline(never)]
    fn refill(&mut self) {
        // A deque that is cleared starts at the beginning of its room, so nothing has to move to make it contiguous.
        self.in_turn.clear();
        self.horizon = self.later.as_mut().and_then(|later| later.take_earliest(&mut self.in_turn)).unwrap_or(Key::MAX);
        self.in_turn.make_contiguous().sort_unstable_by(|a, b| b.cmp(a));
    }

    #[inline]
    pub fn first(&self) -> Option<&Envelope> {
        self.in_turn.front().max(self.overtaking.peek()).map(|parcel| &parcel.0)
    }

    #[inline]
    pub fn upcoming(&self) -> Option<&Envelope> {
        self.in_turn.get(UPCOMING).map(|parcel| &parcel.0)
    }

    #[inline]
    pub fn pop(&mut self) -> Option<(Envelope, L)> {
        let overtakes = self.overtaking.peek() > self.in_turn.front();
        let first = if overtakes { self.overtaking.pop() } else { self.in_turn.pop_front() };
        if self.in_turn.is_empty() && self.horizon < Key::MAX {
            self.refill();
        }
        first.map(|Parcel(envelope, letter)| (envelope, letter))
    }

    pub fn in_order(&self) -> impl Iterator<Item = (&Envelope, &L)> {
        let later = self.later.iter().flat_map(|later| later.iter());
        let mut parcels: Vec<_> = self.in_turn.iter().chain(&self.overtaking).chain(later).collect();
        parcels.sort_unstable_by_key(|parcel| parcel.0.stamp);
        parcels.into_iter().map(|parcel| (&parcel.0, &parcel.1))
    }

    /// In no order. The wheel gives its memory back as they are taken.
    #[cfg(feature = "partition")]
    pub fn take_all(&mut self) -> impl Iterator<Item = (Envelope, L)> + use<L, CAPACITY> {
        let Self { in_turn, overtaking, later, .. } = core::mem::replace(self, Self::new());
        let later = later.into_iter().flat_map(|later| later.into_parcels());
        in_turn.into_iter().chain(overtaking).chain(later).map(|Parcel(envelope, letter)| (envelope, letter))
    }

    /// `change` leaves the stamps alone.
    pub fn readdress(&mut self, change: impl FnMut(&mut Envelope)) {
        let mut overtaking = core::mem::take(&mut self.overtaking).into_vec();
        let later = self.later.iter_mut().flat_map(|later| later.iter_mut());
        self.in_turn.iter_mut().chain(&mut overtaking).chain(later).map(|parcel| &mut parcel.0).for_each(change);
        self.overtaking = overtaking.into();
    }
}

impl<L> Ord for Parcel<L> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.stamp.cmp(&self.0.stamp)
    }
}

impl<L> PartialOrd for Parcel<L> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<L> PartialEq for Parcel<L> {
    fn eq(&self, other: &Self) -> bool {
        self.0.stamp == other.0.stamp
    }
}

impl<L> Eq for Parcel<L> {}
