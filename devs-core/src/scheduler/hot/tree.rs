//! A tournament tree: finds the earliest of many deadlines.
//!
//! The deadlines lie in member order, in blocks of eight. Above the blocks is a complete binary tree whose nodes hold
//! the earliest deadline below them and its member. Node 1 is the root, and node `blocks + b` stands for block `b`.
//!
//! Unlike a heap, it moves no member, so it needs no positions to find one, and it gives ties in order. Taking the first
//! replays one path without a branch. A new deadline climbs only as far as it wins, which is two levels on average.
//!
//! In a sparse hierarchy most lists have no busy member, or one. So a tree that has run empty is *bare*: it keeps one
//! member in the root alone, and touches its other nodes only when a second comes.

use super::prefetch::prefetch;
use super::store::Store;
use crate::model::time::{Key, NEVER};
use core::hint::select_unpredictable;

const BLOCK: usize = 8;

/// The deadline of a member that has been taken out to fire. It loses to every time, so no node holds it.
pub(crate) const TAKEN: Key = Key::MAX;

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub(crate) key: Key,
    pub(crate) member: usize,
}

impl Entry {
    const NONE: Self = Self { key: NEVER, member: usize::MAX };

    /// Which of two deadlines is earlier is a coin toss, so a branch would be mispredicted half the time.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        let earlier = other.key < self.key;
        Self {
            key: select_unpredictable(earlier, other.key, self.key),
            member: select_unpredictable(earlier, other.member, self.member),
        }
    }
}

pub(crate) struct Tree<S: Store> {
    /// May be longer than the component; the rest is `NEVER`.
    keys: S::Of<Key>,
    /// Nodes from 2 on. There are never more nodes than members, so an inline array of that length holds them.
    nodes: S::Of<Entry>,
    pub(crate) root: Entry,
    /// A power of two.
    blocks: usize,
    /// If so, every node but the root has the key `NEVER`, and every member but the root's is passive or taken.
    is_bare: bool,
}

impl<S: Store> Tree<S> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { keys: S::blank(|| NEVER), nodes: S::blank(|| Entry::NONE), root: Entry::NONE, blocks: 1, is_bare: true }
    }

    /// Makes room for `len` members. New ones are passive.
    pub(crate) fn grow(&mut self, len: usize) {
        S::grow(&mut self.keys, len.next_multiple_of(BLOCK), || NEVER);
        if len > self.blocks * BLOCK {
            self.blocks = len.div_ceil(BLOCK).next_power_of_two();
            S::grow(&mut self.nodes, 2 * self.blocks, || Entry::NONE);
            self.rebuild();
        }
    }

    #[inline(always)]
    pub(crate) fn keys(&self) -> &[Key] {
        self.keys.as_ref()
    }

    /// A [`rebuild`](Self::rebuild) must follow before the nodes are used.
    #[inline(always)]
    pub(crate) fn keys_mut(&mut self) -> &mut [Key] {
        self.keys.as_mut()
    }

    /// Changes any number of deadlines in linear time.
    pub(crate) fn refill<R>(&mut self, change: impl FnOnce(&mut [Key]) -> R) -> R {
        let result = change(self.keys.as_mut());
        self.rebuild();
        result
    }

    #[inline(never)]
    pub(crate) fn rebuild(&mut self) {
        if self.blocks == 1 {
            return self.recompute(1);
        }
        for block in 0..self.blocks {
            self.nodes.as_mut()[self.blocks + block] = self.earliest_in(block);
        }
        let nodes = self.nodes.as_mut();
        for node in (2..self.blocks).rev() {
            nodes[node] = nodes[2 * node].min(nodes[2 * node + 1]);
        }
        self.recompute(1);
    }

    fn recompute(&mut self, node: usize) {
        let best = match node.checked_sub(self.blocks) {
            Some(block) => self.earliest_in(block),
            None => self.node(2 * node).min(self.node(2 * node + 1)),
        };
        if node == 1 { self.crown(best) } else { self.nodes.as_mut()[node] = best }
    }

    /// Sets the root from nodes that are up to date.
    #[inline(always)]
    fn crown(&mut self, best: Entry) {
        (self.root, self.is_bare) = (best, best.key == NEVER);
    }

    #[inline(always)]
    fn node(&self, node: usize) -> Entry {
        if node == 1 { self.root } else { self.nodes.as_ref()[node] }
    }

    /// Sets the deadline of a member that is not taken.
    #[inline(always)]
    pub(crate) fn set(&mut self, member: usize, key: Key) {
        self.replace(member, self.keys()[member], key);
    }

    /// The same, for a caller who has read the `old` deadline.
    #[inline(always)]
    pub(crate) fn replace(&mut self, member: usize, old: Key, key: Key) {
        if key < old {
            self.put_back(member, key);
        } else if key > old {
            self.keys.as_mut()[member] = key;
            if old == NEVER {
                // It was in no node.
            } else if self.is_bare {
                self.root.key = key.min(NEVER);
            } else if self.node(self.blocks + member / BLOCK).member == member {
                // Only the winner of a block is in any node.
                self.replay(member / BLOCK);
            }
        }
    }

    /// Gives a taken member a deadline, or brings another's forward. Few levels change on average.
    #[inline(always)]
    pub(crate) fn put_back(&mut self, member: usize, key: Key) {
        self.keys.as_mut()[member] = key;
        if key == NEVER {
            return;
        }
        if self.is_bare {
            if self.root.key == NEVER || self.root.member == member {
                self.root = Entry { key, member };
                return;
            }
            self.fill();
        }
        self.climb(Entry { key, member });
    }

    /// Puts the one member of a bare tree into the nodes below the root.
    #[inline(never)]
    fn fill(&mut self) {
        self.is_bare = false;
        self.climb(self.root);
    }

    #[inline(always)]
    fn climb(&mut self, entry @ Entry { key, member }: Entry) {
        let (nodes, mut node) = (self.nodes.as_mut(), self.blocks + member / BLOCK);
        while node > 1 {
            if key >= nodes[node].key {
                return;
            }
            nodes[node] = entry;
            node /= 2;
        }
        self.root = self.root.min(entry);
    }

    /// Takes out the member at the root.
    #[inline(always)]
    pub(crate) fn take_first(&mut self) -> usize {
        let member = self.root.member;
        self.keys.as_mut()[member] = TAKEN;
        if self.is_bare {
            self.root = Entry::NONE
        } else {
            self.replay(member / BLOCK)
        }
        member
    }

    /// Starts loading the deadline of `member` and the nodes just above it.
    #[inline(always)]
    pub(crate) fn prefetch(&self, member: usize) {
        let (block, node) = (member / BLOCK * BLOCK, self.blocks.wrapping_add(member / BLOCK));
        prefetch(self.keys(), member);
        if !self.is_bare {
            // A block may lie across two cache lines.
            prefetch(self.keys(), block);
            prefetch(self.keys(), block | (BLOCK - 1));
            for level in 0..4 {
                prefetch(self.nodes.as_ref(), node >> level);
            }
        }
    }

    /// Takes out all members that are due at `now`, lists them in order, and counts them. Follows `take_first`, which
    /// leaves a bare tree empty.
    pub(crate) fn take_all(&mut self, now: Key, list: &mut [u32]) -> usize {
        self.take_below(1, now, list)
    }

    /// Each node above a member that is due is visited once.
    fn take_below(&mut self, node: usize, now: Key, list: &mut [u32]) -> usize {
        if self.node(node).key != now {
            return 0;
        }
        let taken = if let Some(block) = node.checked_sub(self.blocks) {
            let keys = &mut self.keys.as_mut()[block * BLOCK..];
            take_due(keys.iter_mut().zip(block * BLOCK..).take(BLOCK), now, list)
        } else {
            let left = self.take_below(2 * node, now, list);
            left + self.take_below(2 * node + 1, now, &mut list[left..])
        };
        self.recompute(node);
        taken
    }

    /// As [`take_all`](Self::take_all), by looking at every deadline. A [`rebuild`](Self::rebuild) must follow; until
    /// then the root says that nothing is due.
    pub(crate) fn take_by_scan(&mut self, now: Key, list: &mut [u32]) -> usize {
        self.root = Entry::NONE;
        take_due(self.keys.as_mut().iter_mut().zip(0..), now, list)
    }

    /// The first member at or after `from` that is due at `now`, which no deadline is before.
    pub(crate) fn first_due(&self, now: Key, from: usize) -> Option<usize> {
        if self.is_bare {
            return Some(self.root.member).filter(|&member| self.root.key == now && member >= from);
        }
        self.search(now, from, 1, 0..self.blocks * BLOCK)
    }

    fn search(&self, now: Key, from: usize, node: usize, members: core::ops::Range<usize>) -> Option<usize> {
        if members.end <= from || self.node(node).key != now {
            return None;
        }
        if node >= self.blocks {
            return (members.start.max(from)..members.end).find(|&member| self.keys().get(member) == Some(&now));
        }
        let middle = members.start.midpoint(members.end);
        self.search(now, from, 2 * node, members.start..middle)
            .or_else(|| self.search(now, from, 2 * node + 1, middle..members.end))
    }

    /// Plays the matches from `block` up to the root again.
    #[inline(always)]
    fn replay(&mut self, block: usize) {
        let mut best = self.earliest_in(block);
        let (nodes, mut node) = (self.nodes.as_mut(), self.blocks + block);
        while node > 1 {
            nodes[node] = best;
            best = best.min(nodes[node ^ 1]);
            node /= 2;
        }
        self.crown(best);
    }

    #[inline(always)]
    fn earliest_in(&self, block: usize) -> Entry {
        let first = block * BLOCK;
        if let Some(keys) = self.keys().as_chunks::<BLOCK>().0.get(block) {
            let at = |member: usize| Entry { key: keys[member], member };
            let best = at(0).min(at(1)).min(at(2).min(at(3))).min(at(4).min(at(5)).min(at(6).min(at(7))));
            Entry { key: best.key.min(NEVER), member: first + best.member }
        } else {
            // The short last block of an inline array, or one past the last.
            let rest = self.keys().get(first..).unwrap_or_default();
            rest.iter().zip(first..).fold(Entry::NONE, |best, (&key, member)| best.min(Entry { key, member }))
        }
    }
}

/// Has no branch on whether a member is due: each is written down, and only those that are due are counted.
#[inline(always)]
fn take_due<'a>(members: impl Iterator<Item = (&'a mut Key, usize)>, now: Key, list: &mut [u32]) -> usize {
    let mut taken = 0;
    for (key, member) in members {
        let Some(place) = list.get_mut(taken) else { break };
        *place = member as u32;
        taken += usize::from(*key == now);
        *key = select_unpredictable(*key == now, TAKEN, *key);
    }
    taken
}
