//! The two orders in which blocks keep things: a waiting line, and a calendar of the times at which things are due.
//!
//! Both go by a key, and by order of arrival where keys are equal. Each call costs O(log n), amortised. They are
//! stored alike, as their entries in order.

use alloc::collections::{BinaryHeap, VecDeque};
use alloc::vec::Vec;
use core::cmp::Ordering;
use core::fmt::{self, Debug, Formatter};
use core::hint::cold_path;
use core::marker::PhantomData;

use super::absence::Away;
use super::tournament::Tournament;
use crate::Time;
use crate::model::time::Key;

/// Gives the item with the least key. Items that come in order, as with one priority, never meet the heap.
#[derive(Clone)]
pub(super) struct Line<K, V> {
    /// Sorted.
    run: VecDeque<Entry<K, V>>,
    /// The key that last joined `run`, which none there exceeds. It saves a look at memory that is seldom in cache.
    last: Option<K>,
    /// Those that came out of order.
    rest: BinaryHeap<Entry<K, V>>,
    tickets: u64,
}

impl<K: Copy + Ord, V> Line<K, V> {
    pub(super) const fn new() -> Self {
        Self { run: VecDeque::new(), last: None, rest: BinaryHeap::new(), tickets: 0 }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.run.len() + self.rest.len()
    }

    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.run.len() | self.rest.len() == 0
    }

    #[inline]
    pub(super) fn first(&self) -> Option<(K, &V)> {
        let first = if self.heap_is_first() { self.rest.peek() } else { self.run.front() };
        first.map(|entry| (entry.key, &entry.item))
    }

    #[inline(always)]
    pub(super) fn push(&mut self, key: K, item: V) {
        self.push_after(key, item, |last| last <= key);
    }

    /// The same, for one who can tell more quickly whether the key of an item in line `is_no_greater`.
    #[inline(always)]
    pub(super) fn push_after(&mut self, key: K, item: V, is_no_greater: impl FnOnce(K) -> bool) {
        let ticket = self.tickets;
        self.tickets += 1;
        if self.run.is_empty() {
            // Back to the start of its buffer, so that a line that is mostly short uses little of it.
            self.run.clear();
            self.last = None;
        }
        if self.last.is_none_or(is_no_greater) {
            self.last = Some(key);
            self.run.push_back(Entry { key, ticket, item });
        } else {
            push(&mut self.rest, key, ticket, item);
        }
    }

    #[inline(always)]
    pub(super) fn pop(&mut self) -> Option<V> {
        if self.heap_is_first() { Some(pop(&mut self.rest)?.item) } else { Some(self.run.pop_front()?.item) }
    }

    /// Costs O(n).
    pub(super) fn retain(&mut self, keep: impl Fn(&V) -> bool) {
        self.run.retain(|entry| keep(&entry.item));
        self.rest.retain(|entry| keep(&entry.item));
    }

    #[inline(always)]
    fn heap_is_first(&self) -> bool {
        self.rest.peek().is_some_and(|top| self.run.front().is_none_or(|front| top > front))
    }

    fn stored(&self) -> Stored<K, &V> {
        Stored::of(self.run.iter().chain(&self.rest), |key| key, self.tickets)
    }
}

impl<V> Line<Key, V> {
    pub(super) fn postpone<T: Time>(&mut self, away: Option<Away<T>>) {
        if let Some(away) = away {
            let mut rest = core::mem::take(&mut self.rest).into_vec();
            self.run.iter_mut().chain(&mut rest).for_each(|entry| entry.postpone(away));
            self.rest = rest.into();
        }
    }
}

/// Shows all the items that are due first, in order, which an output function needs and a heap alone cannot do.
#[derive(Clone)]
pub(super) struct Calendar<T, V> {
    /// The top of the stack `near`, kept here so that one item needs no other memory. `None` only if there is no item.
    top: Option<Entry<Key, V>>,
    /// A stack, with the earliest time on top and the items of one time in order of arrival. It holds every item of
    /// the earliest time. Those in `rest` came later than any here with the same time. Nothing moves back to `rest`.
    near: Vec<Entry<Key, V>>,
    rest: Tournament<Entry<Key, V>>,
    /// How many items have come, and how many of those have gone. Each call changes only one of the two, which keeps
    /// the compiler from a wide load that would stall.
    tickets: u64,
    gone: u64,
    time: PhantomData<T>,
}

impl<T: Time, V> Calendar<T, V> {
    pub(super) const fn new() -> Self {
        Self { top: None, near: Vec::new(), rest: Tournament::new(), tickets: 0, gone: 0, time: PhantomData }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.tickets.wrapping_sub(self.gone) as usize
    }

    #[inline]
    pub(super) fn first_time(&self) -> Option<T> {
        self.top.as_ref().map(|top| T::from_key(top.key))
    }

    /// The items of the earliest time, if that has come.
    #[inline]
    pub(super) fn due(&self, now: T) -> impl Iterator<Item = &V> {
        let top = self.top_if_due(now);
        let ties = top.map_or(&[][..], |top| self.ties(top.key));
        ties.iter().chain(top).map(|entry| &entry.item)
    }

    /// The same, in fewer instructions where there is one.
    #[inline(always)]
    pub(super) fn for_each_due(&self, now: T, mut show: impl FnMut(&V)) {
        let Some(top) = self.top_if_due(now) else { return };
        if self.near.last().is_some_and(|next| next.key == top.key) {
            cold_path();
            for entry in self.ties(top.key) {
                show(&entry.item);
            }
        }
        show(&top.item);
    }

    /// Removes what [`Self::due`] shows, and says how many that was.
    #[inline(always)]
    pub(super) fn remove_due(&mut self, now: T) -> usize {
        let Some(key) = self.top_if_due(now).map(|top| top.key) else { return 0 };
        if self.len() == 1 {
            (self.top, self.gone) = (None, self.tickets);
            return 1;
        }
        self.remove_among_others(key)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, time: T, item: V) {
        let (key, ticket) = (key(time), self.tickets);
        self.tickets += 1;
        if self.top.is_none() {
            self.top = Some(Entry { key, ticket, item });
        } else {
            self.push_among_others(key, ticket, item);
        }
    }

    /// Removes the last of what [`Self::due`] shows.
    pub(super) fn pop_due(&mut self, now: T) -> Option<V> {
        self.top_if_due(now)?;
        let top = core::mem::replace(&mut self.top, self.near.pop());
        self.gone = self.gone.wrapping_add(1);
        self.promote();
        top.map(|top| top.item)
    }

    /// In no order that lasts.
    pub(super) fn iter(&self) -> impl Iterator<Item = (T, &V)> {
        self.entries().map(|entry| (T::from_key(entry.key), &entry.item))
    }

    /// Costs O(n).
    pub(super) fn retain(&mut self, mut keep: impl FnMut(T, &V) -> bool) {
        self.revise(|entry| keep(T::from_key(entry.key), &entry.item));
    }

    pub(super) fn postpone(&mut self, away: Option<Away<T>>) {
        if let Some(away) = away {
            // Rounding may make times equal, so all are put in order afresh.
            for entry in self.near.drain(..).chain(self.top.take()) {
                self.rest.push(entry.key, entry);
            }
            self.revise(|entry| {
                entry.postpone(away);
                true
            });
        }
    }

    /// Drops the entries for which `keep` fails. It may change the times of those in `rest`.
    fn revise(&mut self, mut keep: impl FnMut(&mut Entry<Key, V>) -> bool) {
        self.near.extend(self.top.take());
        self.near.retain_mut(&mut keep);
        self.top = self.near.pop();
        self.rest.rekey(|entry| keep(entry).then_some(entry.key));
        self.gone = self.tickets.wrapping_sub(self.entries().count() as u64);
        self.promote();
    }

    #[inline(always)]
    fn top_if_due(&self, now: T) -> Option<&Entry<Key, V>> {
        self.top.as_ref().filter(|top| T::from_key(top.key) <= now)
    }

    /// Those below the top that have its time, `key`.
    #[inline]
    fn ties(&self, key: Key) -> &[Entry<Key, V>] {
        &self.near[self.near.iter().rposition(|entry| entry.key != key).map_or(0, |place| place + 1)..]
    }

    #[inline(never)]
    fn remove_among_others(&mut self, key: Key) -> usize {
        let mut count = 1;
        if !self.near.is_empty() {
            count += self.ties(key).len();
            self.near.truncate(self.near.len() + 1 - count);
        }
        self.top = self.near.pop();
        self.gone = self.gone.wrapping_add(count as u64);
        self.promote();
        count
    }

    #[inline(never)]
    fn push_among_others(&mut self, key: Key, ticket: u64, item: V) {
        let entry = Entry { key, ticket, item };
        if self.top.as_ref().is_some_and(|top| key > top.key) {
            self.rest.push(key, entry);
        } else {
            self.near.extend(self.top.replace(entry));
        }
    }

    /// Moves the earliest of `rest` onto the stack, unless that has earlier ones.
    #[inline(always)]
    fn promote(&mut self) {
        if self.top.as_ref().is_none_or(|top| self.rest.has_up_to(top.key))
            && let Some(entry) = self.rest.pop()
        {
            let key = entry.key;
            if let Some(below) = self.top.replace(entry) {
                self.near.push(below);
            }
            if self.rest.has_up_to(key) {
                self.promote_ties(key);
            }
        }
    }

    /// The top has just come from `rest`, where others have its time `key`.
    #[inline(never)]
    fn promote_ties(&mut self, key: Key) {
        let start = self.near.len();
        self.near.extend(self.top.take());
        while self.rest.has_up_to(key) {
            self.near.extend(self.rest.pop());
        }
        self.near[start..].sort_unstable_by_key(|entry| entry.ticket);
        self.top = self.near.pop();
    }

    fn entries(&self) -> impl Iterator<Item = &Entry<Key, V>> {
        self.near.iter().chain(&self.top).chain(self.rest.iter())
    }

    fn stored(&self) -> Stored<T, &V> {
        Stored::of(self.entries(), T::from_key, self.tickets)
    }
}

/// A time as an integer with the same order. An overflow comes last, and reads back as one.
#[inline]
pub(super) fn key<T: Time>(time: T) -> Key {
    time.key().unwrap_or(i64::MAX.cast_unsigned())
}

// Out of line, so that the paths that need no heap stay short.
#[inline(never)]
fn push<K: Ord, V>(heap: &mut BinaryHeap<Entry<K, V>>, key: K, ticket: u64, item: V) {
    heap.push(Entry { key, ticket, item });
}

#[inline(never)]
fn pop<E: Ord>(heap: &mut BinaryHeap<E>) -> Option<E> {
    heap.pop()
}

/// The one that goes first is the greatest, as `BinaryHeap` wants it.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Entry<K, V> {
    key: K,
    ticket: u64,
    item: V,
}

impl<V> Entry<Key, V> {
    fn postpone<T: Time>(&mut self, away: Away<T>) {
        self.key = key(away.postpone(T::from_key(self.key)));
    }
}

impl<K: Ord, V> Ord for Entry<K, V> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        (&other.key, other.ticket).cmp(&(&self.key, self.ticket))
    }
}

impl<K: Ord, V> PartialOrd for Entry<K, V> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    // The heap's test for the better child. Keys seldom tie, so the branch is foreseen and the result needs none.
    #[inline]
    fn le(&self, other: &Self) -> bool {
        if self.key == other.key {
            cold_path();
            return other.ticket <= self.ticket;
        }
        other.key < self.key
    }
}

impl<K: Ord, V> PartialEq for Entry<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: Ord, V> Eq for Entry<K, V> {}

/// All entries are written to `front`, in order. A reader takes both lists, in any order.
#[derive(Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(not(feature = "serde"), expect(dead_code, reason = "only `Debug` shows the fields"))]
struct Stored<K, V> {
    front: Vec<Entry<K, V>>,
    rest: Vec<Entry<K, V>>,
    tickets: u64,
}

impl<'a, K, V> Stored<K, &'a V> {
    fn of<I: Copy + Ord + 'a>(entries: impl Iterator<Item = &'a Entry<I, V>>, show: fn(I) -> K, tickets: u64) -> Self {
        let mut entries: Vec<_> = entries.collect();
        entries.sort_unstable_by(|a, b| b.cmp(a));
        let shown = |entry: &'a Entry<I, V>| Entry { key: show(entry.key), ticket: entry.ticket, item: &entry.item };
        Self { front: entries.into_iter().map(shown).collect(), rest: Vec::new(), tickets }
    }
}

impl<K: Copy + Ord + Debug, V: Debug> Debug for Line<K, V> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.stored().front.fmt(formatter)
    }
}

impl<T: Time, V: Debug> Debug for Calendar<T, V> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        self.stored().front.fmt(formatter)
    }
}

#[cfg(feature = "serde")]
mod storage {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Calendar, Entry, Line, Stored, Time, key};

    impl<K: Copy + Ord + Serialize, V: Serialize> Serialize for Line<K, V> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.stored().serialize(serializer)
        }
    }

    impl<T: Time, V: Serialize> Serialize for Calendar<T, V> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            self.stored().serialize(serializer)
        }
    }

    impl<'de, K: Copy + Ord + Deserialize<'de>, V: Deserialize<'de>> Deserialize<'de> for Line<K, V> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let Stored { mut front, rest, tickets } = Stored::deserialize(deserializer)?;
            front.sort_unstable_by(|a, b| b.cmp(a));
            Ok(Self { last: front.last().map(|entry| entry.key), run: front.into(), rest: rest.into(), tickets })
        }
    }

    impl<'de, T: Time, V: Deserialize<'de>> Deserialize<'de> for Calendar<T, V> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let Stored { front, rest, tickets } = Stored::<T, V>::deserialize(deserializer)?;
            let mut calendar = Self { tickets, ..Self::new() };
            for Entry { key: time, ticket, item } in front.into_iter().chain(rest) {
                calendar.rest.push(key(time), Entry { key: key(time), ticket, item });
            }
            calendar.revise(|_| true);
            Ok(calendar)
        }
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;
    use core::cell::Cell;
    use core::cmp::Ordering;

    use super::{Calendar, Line};
    use crate::random::Random;

    #[test]
    fn a_line_behaves_as_a_stably_sorted_list() {
        let mut random = Random::new(1, 0);
        let (mut line, mut list) = (Line::new(), Vec::<(usize, u32)>::new());
        for item in 0..5_000 {
            if random.chance(0.48) {
                assert_eq!(line.pop(), (!list.is_empty()).then(|| list.remove(0).1));
            } else {
                let key = random.below(12);
                line.push(key, item);
                list.push((key, item));
                list.sort_by_key(|&(key, _)| key);
            }
            assert_eq!((line.len(), line.first()), (list.len(), list.first().map(|(key, item)| (*key, item))));
        }
    }

    #[test]
    fn a_calendar_behaves_as_a_stably_sorted_list() {
        let mut random = Random::new(1, 0);
        let (mut calendar, mut list) = (Calendar::new(), Vec::<(f64, u32)>::new());
        for item in 0..5_000 {
            let time = random.below(12) as f64;
            if random.chance(0.02) {
                calendar.retain(|_, other| other % 7 != item % 7);
                list.retain(|(_, other)| other % 7 != item % 7);
            } else if random.chance(0.2) {
                let due = list.iter().take_while(|&&(other, _)| other <= time && other == list[0].0).count();
                assert!(calendar.due(time).copied().eq(list.drain(..due).map(|(_, item)| item)));
                assert_eq!(calendar.remove_due(time), due);
            } else {
                calendar.push(time, item);
                list.push((time, item));
                list.sort_by(|a, b| a.0.total_cmp(&b.0));
            }
            assert_eq!((calendar.len(), calendar.first_time()), (list.len(), list.first().map(|&(time, _)| time)));
        }
    }

    #[test]
    fn urgent_items_pass_routine_ones_in_logarithmic_time() {
        #[derive(Clone, Copy, PartialEq, Eq)]
        struct Counted<'a>(u8, &'a Cell<u32>);

        impl Ord for Counted<'_> {
            fn cmp(&self, other: &Self) -> Ordering {
                self.1.set(self.1.get() + 1);
                self.0.cmp(&other.0)
            }
        }

        impl PartialOrd for Counted<'_> {
            fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
                Some(self.cmp(other))
            }
        }

        let (comparisons, mut line) = (Cell::new(0), Line::new());
        (0..2_048).for_each(|item| line.push(Counted(u8::from(item < 1_024), &comparisons), item));
        // Nothing was moved to make room.
        assert!(line.run.iter().map(|entry| entry.item).eq(0..1_024));
        assert!(core::iter::from_fn(|| line.pop()).eq((1_024..2_048).chain(0..1_024)));
        assert!(comparisons.get() < 2_048 * 11, "{comparisons:?}");
    }
}
