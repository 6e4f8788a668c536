//! A hierarchical timing wheel: parcels that are not due soon, in unsorted buckets by the digits of their time.
//!
//! A parcel's *level* is the highest digit in which its time differs from the wheel's origin, and its bucket is that
//! of its own digit there. No parcel is due before the origin. So buckets are in the order of time, by level and then
//! by digit. When the first holds too many to sort, the origin moves up to its earliest parcel, which sends all of
//! them to lower levels and leaves every other bucket right. A parcel moves a few times, always in a stream.

use super::unbounded::Parcel;
use crate::model::time::Key;
use alloc::{collections::VecDeque, vec::Vec};

const DIGIT_BITS: u32 = 6;
const DIGITS: usize = 1 << DIGIT_BITS;
const LEVELS: usize = Key::BITS.div_ceil(DIGIT_BITS) as usize;
/// The parcels of a chunk. All buckets draw on one store of chunks, so that none keeps the room of its fullest time.
const CHUNK: usize = 32;
const NO_CHUNK: usize = usize::MAX;

pub(super) struct Wheel<L> {
    origin: Key,
    /// For each level, a bit for each bucket that holds anything. What the other buckets say means nothing.
    filled: [u64; LEVELS],
    buckets: [[Bucket; DIGITS]; LEVELS],
    chunks: Vec<Chunk<L>>,
    /// The first of a chain of all the empty chunks.
    spare: usize,
    len: usize,
}

/// A chain of chunks, and the span of the times in it.
#[derive(Clone, Copy, Default)]
struct Bucket {
    first: usize,
    last: usize,
    earliest: Key,
    latest: Key,
}

struct Chunk<L> {
    parcels: Vec<Parcel<L>>,
    next: usize,
}

impl<L> Wheel<L> {
    pub(super) fn new() -> Self {
        let buckets = [[Bucket::default(); DIGITS]; LEVELS];
        Self { origin: 0, filled: [0; LEVELS], buckets, chunks: Vec::new(), spare: NO_CHUNK, len: 0 }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    /// The parcel is not due before the origin.
    #[inline]
    pub(super) fn push(&mut self, parcel: Parcel<L>) {
        let due = parcel.0.stamp.due;
        let level = ((due ^ self.origin) | 1).ilog2() / DIGIT_BITS;
        let (level, digit) = (level as usize, (due >> (level * DIGIT_BITS)) as usize % DIGITS);
        if self.filled[level] >> digit & 1 == 0 {
            self.filled[level] |= 1 << digit;
            let chunk = self.empty_chunk();
            self.buckets[level][digit] = Bucket { first: chunk, last: chunk, earliest: due, latest: due };
        }
        let Bucket { first, mut last, earliest, latest } = self.buckets[level][digit];
        if self.chunks[last].parcels.len() == CHUNK {
            let chunk = self.empty_chunk();
            self.chunks[last].next = chunk;
            last = chunk;
        }
        self.buckets[level][digit] = Bucket { first, last, earliest: earliest.min(due), latest: latest.max(due) };
        self.chunks[last].parcels.push(parcel);
        self.len += 1;
    }

    fn empty_chunk(&mut self) -> usize {
        let Some(chunk) = self.chunks.get_mut(self.spare) else {
            self.chunks.push(Chunk { parcels: Vec::with_capacity(CHUNK), next: NO_CHUNK });
            return self.chunks.len() - 1;
        };
        core::mem::replace(&mut self.spare, core::mem::replace(&mut chunk.next, NO_CHUNK))
    }

    /// Adds to `out` all parcels up to some time, which it gives: at most a chunk's worth, or those of one instant.
    /// The origin is then no later than that time.
    pub(super) fn take_earliest(&mut self, out: &mut VecDeque<Parcel<L>>) -> Option<Key> {
        loop {
            let Bucket { first, last, earliest, latest } = self.take_first_bucket()?;
            if first == last || earliest == latest {
                self.empty_chain(first, |_, parcel| out.push_back(parcel));
                return Some(latest);
            }
            self.origin = earliest;
            self.empty_chain(first, Self::push);
        }
    }

    /// Makes room for parcels from `origin` on, which is before all that are here. Each of those moves.
    pub(super) fn turn_back(&mut self, origin: Key) {
        let mut all = NO_CHUNK;
        while let Some(Bucket { first, last, .. }) = self.take_first_bucket() {
            self.chunks[last].next = core::mem::replace(&mut all, first);
        }
        self.origin = origin;
        self.empty_chain(all, Self::push);
    }

    fn take_first_bucket(&mut self) -> Option<Bucket> {
        let level = self.filled.iter().position(|&bits| bits != 0)?;
        let digit = self.filled[level].trailing_zeros() as usize;
        self.filled[level] ^= 1 << digit;
        Some(self.buckets[level][digit])
    }

    /// Hands on the parcels of a chain that no bucket holds any more. Each chunk is spare as soon as it is empty.
    #[inline]
    fn empty_chain(&mut self, mut chunk: usize, mut take: impl FnMut(&mut Self, Parcel<L>)) {
        while chunk != NO_CHUNK {
            let mut parcels = core::mem::take(&mut self.chunks[chunk].parcels);
            self.len -= parcels.len();
            parcels.drain(..).for_each(|parcel| take(self, parcel));
            let emptied = Chunk { parcels, next: core::mem::replace(&mut self.spare, chunk) };
            chunk = core::mem::replace(&mut self.chunks[chunk], emptied).next;
        }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Parcel<L>> {
        self.chunks.iter().flat_map(|chunk| &chunk.parcels)
    }

    pub(super) fn iter_mut(&mut self) -> impl Iterator<Item = &mut Parcel<L>> {
        self.chunks.iter_mut().flat_map(|chunk| &mut chunk.parcels)
    }

    #[cfg(feature = "partition")]
    pub(super) fn into_parcels(self) -> impl Iterator<Item = Parcel<L>> {
        self.chunks.into_iter().flat_map(|chunk| chunk.parcels)
    }
}
