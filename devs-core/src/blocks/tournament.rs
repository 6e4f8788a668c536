//! The items of a calendar that are not due first, in a tournament tree.
//!
//! Each change replays the matches from one leaf to the root. Unlike a heap's, that path is known beforehand and has
//! one length, so no branch is missed, and no item moves.
//!
//! The scheduler's tree has a fixed leaf for each member, and gives ties in the members' order. Here items come and go,
//! so slots are reused and their order means nothing.

use alloc::{vec, vec::Vec};
use core::hint::select_unpredictable;

use crate::model::time::Key;

/// The key of a slot without an item. Every item's is less.
const VACANT: Key = Key::MAX;

/// Gives an item with the least key, any one if there are several. A change costs O(log n) of the most that it has held.
#[derive(Clone)]
pub(super) struct Tournament<V> {
    /// None, or a power of two of them.
    slots: Vec<Option<V>>,
    vacant: Vec<usize>,
    /// Node 1 is the root, the children of node n are 2n and 2n + 1, and the upper half has a leaf for each slot.
    nodes: Vec<Winner>,
}

/// The least key below a node, and a slot that has it.
#[derive(Clone, Copy)]
struct Winner {
    key: Key,
    slot: usize,
}

impl<V> Tournament<V> {
    pub(super) const fn new() -> Self {
        Self { slots: Vec::new(), vacant: Vec::new(), nodes: Vec::new() }
    }

    /// Whether an item has a key up to `key`, which is not that of a vacant slot.
    #[inline(always)]
    pub(super) fn has_up_to(&self, key: Key) -> bool {
        self.nodes.get(1).is_some_and(|root| root.key <= key)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, key: Key, item: V) {
        let slot = self.vacant.pop().unwrap_or_else(|| self.grow());
        self.slots[slot] = Some(item);
        replay(&mut self.nodes, Winner { key, slot });
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<V> {
        let Winner { slot, .. } = *self.nodes.get(1)?;
        let item = self.slots[slot].take()?;
        self.vacant.push(slot);
        replay(&mut self.nodes, Winner { key: VACANT, slot });
        Some(item)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &V> {
        self.slots.iter().flatten()
    }

    /// Keeps the items to which `key` gives one, which may be a new one. Costs O(n).
    pub(super) fn rekey(&mut self, mut key: impl FnMut(&mut V) -> Option<Key>) {
        let leaves = self.slots.len();
        for (slot, place) in self.slots.iter_mut().enumerate() {
            let key = place.as_mut().and_then(&mut key);
            self.vacant.extend(place.take_if(|_| key.is_none()).map(|_| slot));
            self.nodes[leaves + slot].key = key.unwrap_or(VACANT);
        }
        self.replay_all();
    }

    /// Doubles the slots, which are all in use, and gives one of the new ones.
    #[cold]
    fn grow(&mut self) -> usize {
        let (old, new) = (self.slots.len(), (2 * self.slots.len()).max(1));
        let mut nodes = vec![Winner { key: VACANT, slot: 0 }; new];
        nodes.extend(self.nodes[old..].iter().copied().chain((old..new).map(|slot| Winner { key: VACANT, slot })));
        self.nodes = nodes;
        self.slots.resize_with(new, || None);
        self.vacant.reserve(new);
        self.vacant.extend((old + 1..new).rev());
        self.replay_all();
        old
    }

    fn replay_all(&mut self) {
        for node in (1..self.slots.len()).rev() {
            let (left, right) = (self.nodes[2 * node], self.nodes[2 * node + 1]);
            self.nodes[node] = if right.key < left.key { right } else { left };
        }
    }
}

/// Puts `winner` in the leaf of its slot, and brings the nodes above up to date.
#[inline]
fn replay(nodes: &mut [Winner], mut winner: Winner) {
    let mut node = nodes.len() / 2 + winner.slot;
    nodes[node] = winner;
    while node > 1 {
        let rival = nodes[node ^ 1];
        let loses = rival.key < winner.key;
        winner.key = select_unpredictable(loses, rival.key, winner.key);
        winner.slot = select_unpredictable(loses, rival.slot, winner.slot);
        node /= 2;
        nodes[node] = winner;
    }
}
