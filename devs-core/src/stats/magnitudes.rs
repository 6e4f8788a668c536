//! Counts of positive numbers, in bins that grow in width with the number.
//!
//! Crates have such sketches, but these bins are stored in snapshots, so their layout must be ours to keep. A bin is
//! the leading bits of the float, which no platform's logarithm can round another way.

use alloc::vec::Vec;

/// Each power of two has 64 bins, so the middle of a bin is within 1/128 of all that it holds.
const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - 1 - 6;
const MOST_BINS: u64 = 4096;

#[derive(Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Deserialize))]
pub(super) struct Magnitudes {
    /// The number of the bin that `counts` begins with.
    first: u64,
    counts: Vec<u64>,
    /// The first `unsettled` are places in `counts` that are each owed one. In a large model the counts are seldom in
    /// cache, and the misses overlap if they come together.
    #[cfg_attr(feature = "serde", serde(skip))]
    owed: [u16; 15],
    #[cfg_attr(feature = "serde", serde(skip))]
    unsettled: u16,
}

impl Magnitudes {
    pub(super) const fn new() -> Self {
        Self { first: 0, counts: Vec::new(), owed: [0; 15], unsettled: 0 }
    }

    #[inline]
    pub(super) fn record(&mut self, magnitude: f64) {
        let bin = magnitude.to_bits() >> DROPPED_BITS;
        let place = bin.wrapping_sub(self.first);
        match self.owed.get_mut(usize::from(self.unsettled)) {
            Some(owed) if place < (self.counts.len() as u64).min(MOST_BINS) => {
                *owed = place as u16;
                self.unsettled += 1;
            }
            _ => self.add(bin, 1),
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        // From the greatest, which settles how far down the bins reach.
        for (place, count) in other.settled().enumerate().rev() {
            self.add(other.first + place as u64, count);
        }
    }

    /// The middle and the count of each bin, from the least.
    pub(super) fn bins(&self) -> impl DoubleEndedIterator<Item = (f64, u64)> {
        let middle = |bin: u64| f64::from_bits(bin << DROPPED_BITS | 1 << (DROPPED_BITS - 1));
        self.settled().enumerate().map(move |(place, count)| (middle(self.first + place as u64), count))
    }

    fn settled(&self) -> impl DoubleEndedIterator<Item = u64> + ExactSizeIterator {
        let owed =
            |place| self.owed[..self.unsettled.into()].iter().filter(|&&owed| usize::from(owed) == place).count();
        self.counts.iter().enumerate().map(move |(place, count)| count + owed(place) as u64)
    }

    fn end(&self) -> u64 {
        self.first + self.counts.len() as u64
    }

    #[inline(never)]
    fn add(&mut self, bin: u64, count: u64) {
        for &place in &self.owed[..core::mem::take(&mut self.unsettled).into()] {
            self.counts[usize::from(place)] += 1;
        }
        if !(self.first..self.end()).contains(&bin) {
            self.reach(bin);
        }
        self.counts[bin.saturating_sub(self.first) as usize] += count;
    }

    /// Adds bins as far as `bin`. Where that makes too many, the least one stands for all below it.
    fn reach(&mut self, bin: u64) {
        if self.counts.is_empty() {
            self.first = bin;
        }
        let end = self.end().max(bin + 1);
        let first = self.first.min(bin).max(end.saturating_sub(MOST_BINS));
        let left_behind = first.saturating_sub(self.first).min(self.counts.len() as u64);
        let below: u64 = self.counts.drain(..left_behind as usize).sum();
        // The room stays a power of two, so it never passes the limit.
        let length = (end - first) as usize;
        self.counts.reserve_exact(length.next_power_of_two() - self.counts.len());
        let new_below = self.first.saturating_sub(first) as usize;
        self.counts.resize(length, 0);
        self.counts.rotate_right(new_below);
        self.counts[0] += below;
        self.first = first;
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Magnitudes {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(serde::Serialize)]
        struct Magnitudes {
            first: u64,
            counts: Vec<u64>,
        }

        Magnitudes { first: self.first, counts: self.settled().collect() }.serialize(serializer)
    }
}
