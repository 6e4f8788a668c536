//! Keeps each job in one place, so that several orders can name it and any one can take it out.

use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

/// Names an item until that is removed or renewed. Stamps rise, and none is used twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Handle {
    pub(super) stamp: u64,
    pub(super) slot: usize,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Slab<V> {
    /// Each item with its stamp. An empty slot holds the number of the next empty one in its place.
    slots: Vec<(u64, Option<V>)>,
    /// The first empty slot, or the number of slots.
    free: usize,
    stamps: u64,
}

const EMPTY: &str = "a station names only slots that hold a job";

impl<V> Slab<V> {
    pub(super) const fn new() -> Self {
        Self { slots: Vec::new(), free: 0, stamps: 0 }
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, item: V) -> Handle {
        let (slot, stamp) = (self.free, self.stamps);
        self.stamps += 1;
        let place = match self.slots.get_mut(slot) {
            Some(place) => place,
            None => self.grow(),
        };
        self.free = core::mem::replace(place, (stamp, Some(item))).0 as usize;
        Handle { stamp, slot }
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, slot: usize) -> V {
        let place = &mut self.slots[slot];
        place.0 = core::mem::replace(&mut self.free, slot) as u64;
        place.1.take().expect(EMPTY)
    }

    /// Gives the item, unless the handle is void, and voids all its handles.
    #[inline(always)]
    pub(super) fn renew(&mut self, handle: Handle) -> Option<&mut V> {
        let (stamp, item) = self.slots.get_mut(handle.slot).filter(|slot| slot.0 == handle.stamp)?;
        let item = item.as_mut()?;
        *stamp = self.stamps;
        self.stamps += 1;
        Some(item)
    }

    #[inline(always)]
    pub(super) fn handle(&self, slot: usize) -> Handle {
        Handle { stamp: self.slots[slot].0, slot }
    }

    #[inline(always)]
    pub(super) fn get(&self, handle: Handle) -> Option<&V> {
        self.slots.get(handle.slot).filter(|slot| slot.0 == handle.stamp)?.1.as_ref()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (Handle, &V)> {
        let slots = self.slots.iter().enumerate();
        slots.filter_map(|(slot, (stamp, item))| Some((Handle { stamp: *stamp, slot }, item.as_ref()?)))
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.slots.iter_mut().filter_map(|slot| slot.1.as_mut())
    }

    #[cold]
    fn grow(&mut self) -> &mut (u64, Option<V>) {
        let slot = self.slots.len();
        self.slots.push((slot as u64 + 1, None));
        &mut self.slots[slot]
    }
}

impl<V> Index<usize> for Slab<V> {
    type Output = V;

    #[inline(always)]
    fn index(&self, slot: usize) -> &V {
        self.slots[slot].1.as_ref().expect(EMPTY)
    }
}

impl<V> IndexMut<usize> for Slab<V> {
    #[inline(always)]
    fn index_mut(&mut self, slot: usize) -> &mut V {
        self.slots[slot].1.as_mut().expect(EMPTY)
    }
}
