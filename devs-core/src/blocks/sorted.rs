//! A map for blocks that must not allocate in their steady state, as the standard tree does.

use alloc::{collections::VecDeque, vec::Vec};
use core::fmt::{self, Debug, Formatter};

/// A page that reaches this length is split.
const PAGE: usize = 64;

/// Entries in order of their keys, which differ. A search costs O(log n), and a change moves at most a page of
/// entries. One change in 32 at most also moves the list of the pages.
#[derive(Clone)]
pub(super) struct Sorted<K, V> {
    /// In order, and none is empty.
    pages: VecDeque<VecDeque<(K, V)>>,
    /// Empty pages, kept for their memory.
    spare: Vec<VecDeque<(K, V)>>,
    len: usize,
}

impl<K, V> Sorted<K, V> {
    pub(super) const fn new() -> Self {
        Self { pages: VecDeque::new(), spare: Vec::new(), len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn values_mut(&mut self) -> impl Iterator<Item = &mut V> {
        self.pages.iter_mut().flatten().map(|entry| &mut entry.1)
    }
}

impl<K: Copy + Ord, V> Sorted<K, V> {
    pub(super) fn insert(&mut self, key: K, value: V) {
        let (page, place) = self.locate(|other| other <= key);
        if self.pages.is_empty() {
            self.pages.push_back(self.spare.pop().unwrap_or_default());
        }
        self.pages[page].insert(place, (key, value));
        self.len += 1;
        if self.pages[page].len() == PAGE {
            let mut half = self.spare.pop().unwrap_or_else(|| VecDeque::with_capacity(PAGE));
            half.extend(self.pages[page].drain(PAGE / 2..));
            self.pages.insert(page + 1, half);
        }
    }

    pub(super) fn get_mut(&mut self, key: K) -> Option<&mut V> {
        let (page, place) = self.locate(|other| other < key);
        self.pages.get_mut(page)?.get_mut(place).filter(|entry| entry.0 == key).map(|entry| &mut entry.1)
    }

    pub(super) fn remove(&mut self, key: K) -> Option<V> {
        let (page, place) = self.locate(|other| other < key);
        let entries = self.pages.get_mut(page)?;
        entries.get(place).filter(|entry| entry.0 == key)?;
        let (_, value) = entries.remove(place)?;
        if entries.is_empty() {
            self.spare.extend(self.pages.remove(page));
        }
        self.len -= 1;
        Some(value)
    }

    /// The entries that follow all those for which `is_before` holds.
    pub(super) fn after(&self, is_before: impl Fn(K) -> bool) -> impl Iterator<Item = (K, &V)> {
        let (page, mut place) = self.locate(is_before);
        let entries = self.pages.range(page..).flat_map(move |entries| entries.range(core::mem::take(&mut place)..));
        entries.map(|entry| (entry.0, &entry.1))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (K, &V)> {
        self.pages.iter().flatten().map(|entry| (entry.0, &entry.1))
    }

    /// The page and the place of the first entry for which `is_before` fails, or else the end of the last page.
    fn locate(&self, is_before: impl Fn(K) -> bool) -> (usize, usize) {
        let page = self.pages.partition_point(|entries| entries.back().is_some_and(|last| is_before(last.0)));
        let page = page.min(self.pages.len().saturating_sub(1));
        (page, self.pages.get(page).map_or(0, |entries| entries.partition_point(|entry| is_before(entry.0))))
    }
}

impl<K: Debug, V: Debug> Debug for Sorted<K, V> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.pages.iter().flatten()).finish()
    }
}

/// It is stored as the list of its entries.
#[cfg(feature = "serde")]
impl<K: serde::Serialize, V: serde::Serialize> serde::Serialize for Sorted<K, V> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.pages.iter().flatten().collect::<Vec<_>>().serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, K: Copy + Ord + serde::Deserialize<'de>, V: serde::Deserialize<'de>> serde::Deserialize<'de>
    for Sorted<K, V>
{
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut sorted = Self::new();
        Vec::<(K, V)>::deserialize(deserializer)?.into_iter().for_each(|(key, value)| sorted.insert(key, value));
        Ok(sorted)
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;

    use super::{PAGE, Sorted};
    use crate::random::Random;

    #[test]
    fn it_behaves_as_the_standard_map_and_keeps_its_pages_short() {
        let mut random = Random::new(1, 0);
        let (mut sorted, mut map) = (Sorted::new(), BTreeMap::new());
        for turn in 0..12_000 {
            let key = random.below(600);
            assert_eq!(sorted.get_mut(key), map.get_mut(&key));
            assert_eq!(sorted.remove(key), map.remove(&key));
            // It fills and drains by turns.
            if turn / 3_000 % 2 == 0 {
                sorted.insert(key, turn);
                map.insert(key, turn);
            }
            let expected = map.range(key..).map(|(&key, value)| (key, value));
            assert!(sorted.after(|other| other < key).take(40).eq(expected.take(40)));
            assert_eq!(sorted.len(), map.len());
            assert!(sorted.pages.iter().all(|page| (1..PAGE).contains(&page.len())));
        }
    }
}
