//! The event queue of one component: which members fire in this step, and which have input.
//!
//! A step costs nothing for the members that take no part in it. Those that do are in one list, `active`:
//!
//! ```text
//! 0            fired           len
//! | imminent   | woken         | unused
//! ```
//!
//! 1. [`gather`](EventQueue::gather) takes the members that are due out of the [`Tree`], and they become the imminent.
//! 2. [`wake`](EventQueue::wake) adds each other member that gets input.
//! 3. [`advance`](EventQueue::advance) has all of them make their transitions, and puts their deadlines into the tree.
//!
//! These hold throughout:
//!
//! - A member is imminent exactly if its key in the tree is [`TAKEN`]. So no member is listed twice, and the list
//!   needs no more room than there are members.
//! - The imminent are in ascending order, which is the order of their messages in a bag.
//! - Between steps nothing is woken. The imminent are then those with a zero delay, which skip the tree and stay for
//!   the next step. In Classic mode there are none, since only one member may fire.

use super::prefetch::{AHEAD, prefetch};
use super::step::Halt;
use super::store::Store;
use super::tree::{TAKEN, Tree};
use crate::model::time::Key;

/// A step is dense if at least `DENSE` members leave the tree, and one in `DENSE` of all. Two passes over all the
/// deadlines then cost less than a way through the tree for each.
const DENSE: usize = 16;

pub struct EventQueue<S: Store> {
    tree: Tree<S>,
    active: S::Of<u32>,
    fired: usize,
    len: usize,
    /// Whether this step is dense. The tree's nodes then mean nothing until it ends. False between steps.
    is_dense: bool,
    /// Whether the last step with ties was dense, as the next is then likely to be.
    was_dense: bool,
    /// In a dense step: how far the member that fires a little later is ahead of the one that fires now.
    lead: u32,
}

impl<S: Store> EventQueue<S> {
    #[inline]
    pub(crate) fn new() -> Self {
        Self { tree: Tree::new(), active: S::blank(|| 0), fired: 0, len: 0, is_dense: false, was_dense: false, lead: 0 }
    }

    /// Makes room for `len` members. New ones are passive.
    pub(crate) fn grow(&mut self, len: usize) {
        assert!(u32::try_from(len).is_ok(), "a component has fewer than 2^32 members");
        self.tree.grow(len);
        S::grow(&mut self.active, len, || 0);
    }

    /// The earliest deadline, between steps.
    #[inline(always)]
    pub(crate) fn next(&self, now: Key) -> Key {
        if self.fired > 0 { now } else { self.tree.root.key }
    }

    /// The deadline of one member, between steps, given the earliest.
    pub(crate) fn deadline(&self, member: usize, next: Key) -> Key {
        Some(self.tree.keys()[member]).filter(|&key| key != TAKEN).unwrap_or(next)
    }

    /// The members whose deadline is `now`, the earliest, in order. For use between steps.
    pub(crate) fn due(&self, now: Key) -> impl Iterator<Item = usize> {
        let mut taken = self.active.as_ref()[..self.fired].iter().map(|&member| member as usize).peekable();
        let first = self.tree.first_due(now, 0);
        let mut in_tree = core::iter::successors(first, move |member| self.tree.first_due(now, member + 1)).peekable();
        core::iter::from_fn(move || {
            taken.next_if(|member| in_tree.peek().is_none_or(|other| member < other)).or_else(|| in_tree.next())
        })
    }

    /// The tree with every member in it, for changes between steps.
    pub(crate) fn settled(&mut self, now: Key) -> &mut Tree<S> {
        for &member in &self.active.as_ref()[..self.fired] {
            self.tree.put_back(member as usize, now);
        }
        (self.fired, self.len) = (0, 0);
        &mut self.tree
    }

    /// Adds the members that are due at `now` to the imminent, and says whether there were any. In Classic mode only
    /// the one that is selected fires.
    ///
    /// The first call in a step comes before any member is woken. Later ones find nothing.
    #[inline(always)]
    pub(crate) fn gather<const CLASSIC: bool>(&mut self, now: Key) -> bool {
        if CLASSIC || self.tree.root.key != now {
            return false;
        }
        debug_assert_eq!(self.len, self.fired);
        let (first, before) = (self.tree.take_first(), self.fired);
        self.active.as_mut()[before] = first as u32;
        (self.fired, self.len) = (before + 1, before + 1);
        if before > 0 || self.tree.root.key == now {
            self.gather_ties(now);
        }
        true
    }

    /// The number of members that fire.
    #[inline(always)]
    pub(crate) fn fired(&self) -> usize {
        self.fired
    }

    /// The last of the imminent has just left the tree. Adds the rest that are due, and restores the order.
    #[inline(never)]
    fn gather_ties(&mut self, now: Key) {
        let (list, before) = (self.active.as_mut(), self.fired);
        let scans = self.was_dense && self.tree.root.key == now;
        let taken = if scans {
            self.tree.take_by_scan(now, &mut list[before..])
        } else {
            self.tree.take_all(now, &mut list[before..])
        };
        self.is_dense = taken >= DENSE.max(list.len() / DENSE);
        if scans && !self.is_dense {
            self.tree.rebuild();
        }
        (self.fired, self.len, self.was_dense) = (before + taken, before + taken, self.is_dense);
        let list = &mut list[..self.fired];
        if before == 1 {
            // Only the first can be out of place.
            let place = list[1..].partition_point(|&member| member < list[0]);
            list[..=place].rotate_left(1);
        } else {
            sort(list);
        }
    }

    /// The member that is likely to fire after those that are gathered. It may be past the last.
    #[inline(always)]
    pub(crate) fn expected(&self) -> usize {
        self.tree.root.member
    }

    /// Starts loading what it takes to list and to reschedule `member`, which need not be in range.
    #[inline(always)]
    pub(crate) fn prefetch(&self, member: usize) {
        self.tree.prefetch(member);
        prefetch(self.active.as_ref(), 0);
    }

    /// The member that fires as number `turn`.
    #[inline(always)]
    pub(crate) fn imminent(&self, turn: usize) -> usize {
        self.active.as_ref()[turn] as usize
    }

    /// Notes, in a dense step, that the member of `turn` is about to send.
    #[inline(always)]
    pub(crate) fn look_ahead(&mut self, turn: usize) {
        if self.is_dense
            && let Some([first, .., later]) = self.active.as_ref().get(turn..turn + AHEAD)
        {
            self.lead = later.wrapping_sub(*first);
        }
    }

    /// Classic mode: the first member at or after `from` that could fire.
    pub(crate) fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        self.tree.first_due(now, from)
    }

    /// Classic mode: makes `member` the one that fires. Nothing may be woken before.
    pub(crate) fn select(&mut self, member: usize) {
        self.tree.set(member, TAKEN);
        self.active.as_mut()[0] = member as u32;
        (self.fired, self.len) = (1, 1);
    }

    #[inline(always)]
    pub(crate) fn is_dense(&self) -> bool {
        self.is_dense
    }

    /// Notes that `member` gets its first input of this step. Gives its place in the list, unless it is imminent.
    #[inline(always)]
    pub(crate) fn wake(&mut self, member: usize) -> Option<usize> {
        let place = self.len;
        (self.tree.keys()[member] != TAKEN).then(|| {
            self.len = place + 1;
            self.active.as_mut()[place] = member as u32;
            place
        })
    }

    /// The same for any input, in a dense step. Whether a member is listed yet is a coin toss there, so it is written
    /// down either way, and counted only if it is new.
    ///
    /// Gives a member that is likely to get input a little later, and need not be in range: in a grid or a ring, the
    /// receivers move on as the senders do.
    #[inline(always)]
    pub(crate) fn wake_if(&mut self, member: usize, is_first: bool) -> usize {
        let later = member.wrapping_add(self.lead as usize);
        prefetch(self.tree.keys(), later);
        let (len, is_new) = (self.len, is_first & (self.tree.keys()[member] != TAKEN));
        self.len = len + usize::from(is_new);
        if let Some(place) = self.active.as_mut().get_mut(len) {
            *place = member as u32;
        }
        later
    }

    #[inline(always)]
    pub(crate) fn has_woken(&self) -> bool {
        self.len > self.fired
    }

    /// The number of members that fired or got input.
    #[inline(always)]
    pub(crate) fn active_len(&self) -> usize {
        self.len
    }

    /// The arguments that [`advance`](Self::advance) would give its function, in the same order.
    #[cfg(feature = "parallel")]
    pub(crate) fn active(&self, now: Key) -> impl Iterator<Item = Active> {
        self.active.as_ref()[..self.len].iter().map(move |&member| match self.tree.keys()[member as usize] {
            TAKEN => Active { member: member as usize, due: now, imminent: true },
            due => Active { member: member as usize, due, imminent: false },
        })
    }

    /// Has each member that fired or got input make its `transition`, which gives the new deadline. `is_nested` says that the
    /// members hold others. In a dense step, `expect` hears of members shortly before their turn.
    ///
    /// After a fault the queue can still be read, but takes no more steps.
    #[inline(always)]
    pub(crate) fn advance<const CLASSIC: bool>(
        &mut self,
        now: Key,
        is_nested: bool,
        expect: impl Fn(usize),
        mut transition: impl FnMut(Active) -> Result<Key, Halt>,
    ) -> Result<(), Halt> {
        let Self { tree, is_dense, .. } = self;
        let (list, fired) = (&mut self.active.as_mut()[..self.len], self.fired.min(self.len));
        // Those that fire again move to the front of the list. `again <= turn`, so none that is unread is overwritten.
        let (mut turn, mut again) = (0, 0);
        macro_rules! take_turn {
            ($old:expr, $imminent:expr) => {{
                let (member, old) = (list[turn] as usize, $old);
                let imminent = $imminent(old);
                let mut due = transition(Active { member, due: if imminent { now } else { old }, imminent })?;
                let fires_again = !CLASSIC && due == now;
                if fires_again {
                    list[again] = member as u32;
                    (again, due) = (again + 1, TAKEN);
                }
                if fires_again && imminent {
                    // It stays out of the tree.
                } else if *is_dense {
                    tree.keys_mut()[member] = due;
                    if let Some(&later) = list.get(turn + AHEAD) {
                        prefetch(tree.keys(), later as usize);
                        expect(later as usize);
                    }
                    keep_in_place(tree);
                } else {
                    tree.replace(member, old, due);
                }
                turn += 1;
            }};
        }
        // An atomic model gains from a loop for each kind of transition. A nested one is inlined only if it has one.
        while !is_nested && turn < fired {
            take_turn!(TAKEN, |_| true);
        }
        while turn < list.len() {
            take_turn!(tree.keys()[list[turn] as usize], |old| is_nested && old == TAKEN);
        }
        // The woken were in the order of their input.
        if again > 1 && list.len() > fired {
            sort(&mut list[..again]);
        }
        if self.is_dense {
            self.is_dense = false;
            self.tree.rebuild();
        }
        (self.fired, self.len) = (again, again);
        Ok(())
    }
}

/// A member that takes part in a step.
#[derive(Clone, Copy)]
pub(crate) struct Active {
    pub(crate) member: usize,
    /// Its deadline before the transition.
    pub(crate) due: Key,
    pub(crate) imminent: bool,
}

/// Anywhere in a loop, stops the optimiser from copying `state`, and what it is a part of, to the stack before the loop.
///
/// That would be dozens of values, for a loop over the members of a step, which mostly runs once. It costs nothing on a
/// path that is not taken.
#[inline(always)]
pub(crate) fn keep_in_place<T>(state: &mut T) {
    core::hint::black_box(state);
}

#[inline(never)]
fn sort(members: &mut [u32]) {
    members.sort_unstable();
}
