//! The waiting line of the blocks: items in order of a key, and in order of arrival where keys are equal.

use alloc::collections::{BinaryHeap, VecDeque};
use core::cmp::{Ordering, Reverse};

/// A stable priority queue that can show everything tied for first place, which an output function needs and a heap
/// alone cannot do. Keys are never NaN.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Line<K: Copy + PartialOrd, V> {
    /// Sorted, and holds every entry that has the least key.
    front: VecDeque<Entry<K, V>>,
    rest: BinaryHeap<Reverse<Entry<K, V>>>,
    tickets: u64,
}

impl<K: Copy + PartialOrd, V> Line<K, V> {
    pub(super) const fn new() -> Self {
        Self { front: VecDeque::new(), rest: BinaryHeap::new(), tickets: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.front.len() + self.rest.len()
    }

    pub(super) fn first_key(&self) -> Option<K> {
        self.front.front().map(|entry| entry.key)
    }

    /// The items tied for first place, if their key is at most `limit`.
    pub(super) fn due(&self, limit: K) -> impl Iterator<Item = &V> {
        let first = self.first_key().filter(|&key| key <= limit);
        self.front.iter().take_while(move |entry| Some(entry.key) == first).map(|entry| &entry.item)
    }

    /// Removes what [`Self::due`] shows, and says how many that was.
    pub(super) fn remove_due(&mut self, limit: K) -> usize {
        let count = self.due(limit).count();
        self.front.drain(..count);
        self.promote();
        count
    }

    pub(super) fn push(&mut self, key: K, item: V) {
        self.rest.push(Reverse(Entry { key, ticket: self.tickets, item }));
        self.tickets += 1;
        self.promote();
    }

    pub(super) fn pop(&mut self) -> Option<V> {
        let entry = self.front.pop_front()?;
        self.promote();
        Some(entry.item)
    }

    fn promote(&mut self) {
        while self.rest.peek().is_some_and(|Reverse(top)| self.first_key().is_none_or(|first| top.key <= first))
            && let Some(Reverse(entry)) = self.rest.pop()
        {
            let place = self.front.partition_point(|other| *other < entry);
            self.front.insert(place, entry);
        }
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Entry<K, V> {
    key: K,
    ticket: u64,
    item: V,
}

impl<K: PartialOrd, V> Ord for Entry<K, V> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key.partial_cmp(&other.key).unwrap_or(Ordering::Equal).then(self.ticket.cmp(&other.ticket))
    }
}

impl<K: PartialOrd, V> PartialOrd for Entry<K, V> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: PartialOrd, V> PartialEq for Entry<K, V> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: PartialOrd, V> Eq for Entry<K, V> {}

#[cfg(test)]
mod tests {
    use alloc::vec::Vec;

    use super::Line;
    use crate::random::Random;

    #[test]
    fn it_behaves_as_a_stably_sorted_list() {
        let mut random = Random::new(1, 0);
        let (mut line, mut list) = (Line::new(), Vec::new());
        for item in 0..5_000 {
            let key = random.below(12);
            match random.below(8) {
                0 => {
                    let due = list.iter().take_while(|&&(other, _)| other <= key && other == list[0].0).count();
                    assert!(line.due(key).copied().eq(list.drain(..due).map(|(_, item)| item)));
                    assert_eq!(line.remove_due(key), due);
                }
                1 | 2 => assert_eq!(line.pop(), (!list.is_empty()).then(|| list.remove(0).1)),
                _ => {
                    line.push(key, item);
                    list.push((key, item));
                    list.sort_by_key(|&(key, _)| key);
                }
            }
            assert_eq!((line.len(), line.first_key()), (list.len(), list.first().map(|&(key, _)| key)));
        }
    }
}
