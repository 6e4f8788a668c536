//! The messages of one delay in the order of their stamps, with no allocator.

use super::mail::Envelope;

/// A ring, in which the `len` parcels from `head` on are ascending. A new one sinks to its place from the back,
/// which with a constant delay is no way at all.
pub struct Parcels<L, const CAPACITY: usize> {
    ring: [Option<(Envelope, L)>; CAPACITY],
    head: usize,
    len: usize,
}

impl<L, const CAPACITY: usize> Parcels<L, CAPACITY> {
    pub fn new() -> Self {
        Self { ring: [const { None }; CAPACITY], head: 0, len: 0 }
    }

    /// Says whether there was room.
    pub fn push(&mut self, envelope: Envelope, letter: L) -> bool {
        if self.len == CAPACITY {
            return false;
        }
        let (head, mut place) = (self.head, self.len);
        let at = |place| (head + place) % CAPACITY;
        while place > 0 && self.ring[at(place - 1)].as_ref().is_some_and(|other| other.0.stamp > envelope.stamp) {
            self.ring.swap(at(place - 1), at(place));
            place -= 1;
        }
        self.ring[at(place)] = Some((envelope, letter));
        self.len += 1;
        true
    }

    pub fn first(&self) -> Option<&Envelope> {
        self.ring.get(self.head)?.as_ref().map(|parcel| &parcel.0)
    }

    /// There are too few for their receivers to be far in memory.
    pub fn upcoming(&self) -> Option<&Envelope> {
        None
    }

    pub fn pop(&mut self) -> Option<(Envelope, L)> {
        let first = self.ring.get_mut(self.head)?.take()?;
        (self.head, self.len) = ((self.head + 1) % CAPACITY, self.len - 1);
        Some(first)
    }

    pub fn in_order(&self) -> impl Iterator<Item = (&Envelope, &L)> {
        let (behind, ahead) = self.ring.split_at(self.head);
        ahead.iter().chain(behind).flatten().map(|parcel| (&parcel.0, &parcel.1))
    }
}
