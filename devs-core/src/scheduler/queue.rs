//! The event queue of one component: which members fire in this step, and which have input.

use super::step::Halt;
use super::store::Store;
use super::tree::{TAKEN, Tree};
use crate::model::time::Key;

/// The deadlines of a set of members. A step costs nothing for the members that take no part in it.
///
/// A member with a zero delay never enters the tree: it stays in the list of the imminent for the next step.
pub struct Queue<S: Store> {
    tree: Tree<S>,
    /// The members that are taken out of the tree to fire, in order.
    imminent: S::Of<u32>,
    imminent_len: usize,
    /// The other members that have input, in the order in which they first got some.
    woken: S::Of<u32>,
    woken_len: usize,
}

impl<S: Store> Queue<S> {
    #[inline]
    pub(super) fn new() -> Self {
        Self { tree: Tree::new(), imminent: S::blank(|| 0), imminent_len: 0, woken: S::blank(|| 0), woken_len: 0 }
    }

    /// Makes room for `len` members. New ones are passive.
    pub(super) fn grow(&mut self, len: usize) {
        assert!(u32::try_from(len).is_ok(), "a component has fewer than 2^32 members");
        self.tree.grow(len);
        S::grow(&mut self.imminent, len, || 0);
        S::grow(&mut self.woken, len, || 0);
    }

    /// The earliest deadline, between steps.
    #[inline(always)]
    pub(super) fn next(&self, now: Key) -> Key {
        if self.imminent_len > 0 { now } else { self.tree.root.key }
    }

    /// The deadline of one member, between steps, given the earliest.
    pub(super) fn deadline(&self, member: usize, next: Key) -> Key {
        Some(self.tree.keys()[member]).filter(|&key| key != TAKEN).unwrap_or(next)
    }

    /// The members whose deadline is `now`, the earliest, in order. For use between steps.
    pub(super) fn due(&self, now: Key) -> impl Iterator<Item = usize> {
        let mut taken = self.imminent.as_ref()[..self.imminent_len].iter().map(|&member| member as usize).peekable();
        let first = self.tree.first_due(now, 0);
        let mut in_tree = core::iter::successors(first, move |member| self.tree.first_due(now, member + 1)).peekable();
        core::iter::from_fn(move || {
            taken.next_if(|member| in_tree.peek().is_none_or(|other| member < other)).or_else(|| in_tree.next())
        })
    }

    /// The tree with every member in it, for changes between steps.
    pub(super) fn settled(&mut self, now: Key) -> &mut Tree<S> {
        for &member in &self.imminent.as_ref()[..self.imminent_len] {
            self.tree.put_back(member as usize, now);
        }
        self.imminent_len = 0;
        &mut self.tree
    }

    /// Finds the members that fire at `now`, and counts them. In Classic mode that is the one selected, if any.
    #[inline(always)]
    pub(super) fn gather<const CLASSIC: bool>(&mut self, now: Key) -> usize {
        if !CLASSIC && self.tree.root.key == now {
            self.imminent.as_mut()[self.imminent_len] = self.tree.take_first() as u32;
            self.imminent_len += 1;
            if self.imminent_len > 1 || self.tree.root.key == now {
                self.gather_ties(now);
            }
        }
        self.imminent_len
    }

    #[inline(never)]
    fn gather_ties(&mut self, now: Key) {
        let (list, before) = (self.imminent.as_mut(), self.imminent_len);
        self.tree.take_all(now, 1, &mut |member| {
            list[self.imminent_len] = member as u32;
            self.imminent_len += 1;
        });
        let list = &mut list[..self.imminent_len];
        if before == 1 {
            // Only the first can be out of place.
            let place = list[1..].partition_point(|&member| member < list[0]);
            list[..=place].rotate_left(1);
        } else {
            list.sort_unstable();
        }
    }

    /// The member that is likely to fire after those that are gathered.
    #[inline(always)]
    pub(super) fn expect(&self) -> usize {
        self.tree.expect()
    }

    /// The member that fires as number `turn`.
    #[inline(always)]
    pub(super) fn imminent(&self, turn: usize) -> usize {
        self.imminent.as_ref()[turn] as usize
    }

    /// Classic mode: the first member at or after `from` that could fire.
    pub(super) fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        self.tree.first_due(now, from)
    }

    /// Classic mode: makes `member` the one that fires.
    pub(super) fn select(&mut self, member: usize) {
        self.tree.set(member, TAKEN);
        self.imminent.as_mut()[0] = member as u32;
        self.imminent_len = 1;
    }

    /// Notes that `member` gets its first input of this step.
    #[inline(always)]
    pub(super) fn wake<const CLASSIC: bool>(&mut self, member: usize, now: Key) {
        let key = self.tree.keys()[member];
        // A member that is due may not have been gathered yet. One signed comparison covers that and `TAKEN`.
        let fires = if CLASSIC { key == TAKEN } else { key.cast_signed() <= now.cast_signed() };
        if !fires {
            self.woken.as_mut()[self.woken_len] = member as u32;
            self.woken_len += 1;
        }
    }

    #[inline(always)]
    pub(super) fn has_woken(&self) -> bool {
        self.woken_len > 0
    }

    #[inline(always)]
    pub(super) fn is_idle(&self) -> bool {
        self.imminent_len == 0 && self.woken_len == 0
    }

    /// The number of members that fired or got input.
    #[cfg(feature = "parallel")]
    #[inline]
    pub(super) fn active_len(&self) -> usize {
        self.imminent_len + self.woken_len
    }

    /// The arguments that [`advance`](Self::advance) would give its function, in the same order.
    #[cfg(feature = "parallel")]
    pub(super) fn active(&self, now: Key) -> impl Iterator<Item = (usize, Key, bool)> {
        let imminent =
            self.imminent.as_ref()[..self.imminent_len].iter().map(move |&member| (member as usize, now, true));
        let woken = self.woken.as_ref()[..self.woken_len].iter().map(|&member| member as usize);
        imminent.chain(woken.map(|member| (member, self.tree.keys()[member], false)))
    }

    /// Has each member that fired or got input make its transition. `transition` takes the member, its deadline and
    /// whether it fired, and gives the new deadline.
    #[inline(always)]
    pub(super) fn advance<const CLASSIC: bool>(
        &mut self,
        now: Key,
        mut transition: impl FnMut(usize, Key, bool) -> Result<Key, Halt>,
    ) -> Result<(), Halt> {
        let (list, mut again) = (self.imminent.as_mut(), 0);
        for turn in 0..core::mem::take(&mut self.imminent_len) {
            let member = list[turn];
            let due = transition(member as usize, now, true)?;
            if !CLASSIC && due == now {
                list[again] = member;
                again += 1;
            } else {
                self.tree.put_back(member as usize, due);
            }
        }
        let (mut latest, mut in_order) = (again.checked_sub(1).map_or(0, |last| list[last]), true);
        for &member in &self.woken.as_ref()[..core::mem::take(&mut self.woken_len)] {
            let old = self.tree.keys()[member as usize];
            let mut due = transition(member as usize, old, false)?;
            if !CLASSIC && due == now {
                list[again] = member;
                again += 1;
                (in_order, latest, due) = (in_order & (latest <= member), member, TAKEN);
            }
            self.tree.replace(member as usize, old, due);
        }
        if !in_order {
            list[..again].sort_unstable();
        }
        self.imminent_len = again;
        Ok(())
    }
}
