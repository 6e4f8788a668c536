//! The messages that are under way on one coupling with a delay, in the order of their arrival.

use crate::model::time::Key;
#[cfg(feature = "snapshot")]
use alloc::{string::String, vec::Vec};
use core::fmt::Debug;
#[cfg(feature = "alloc")]
use {crate::scheduler::between::members::Removal, unbounded::Parcels};

#[cfg(not(feature = "alloc"))]
use bounded::Parcels;

/// Puts the messages of one coupled model in order. No two have the same, and none depends on a step's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Stamp {
    pub(crate) due: Key,
    pub(crate) sent: Key,
    /// The number of the component in the upper half, and that of the member in the lower.
    pub(crate) sender: u64,
    /// How many messages the coupled model had delayed before.
    pub(crate) serial: u64,
}

impl Stamp {
    #[inline(always)]
    pub(crate) fn sender(component: usize, member: usize) -> u64 {
        (component as u64) << 32 | member as u64
    }

    /// Its place among the messages that arrive with it.
    #[cfg(feature = "partition")]
    pub(crate) fn order_at_arrival(&self) -> [u64; 3] {
        [self.sent, self.sender, self.serial]
    }
}

/// All of a message under way but the message.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    pub(crate) stamp: Stamp,
    /// The number of the member that it goes to, which follows that member as others leave.
    pub(crate) receiver: u32,
    /// Whether that member has left. `receiver` is then the last number that it had.
    pub(crate) is_lost: bool,
}

/// What can be done with a letter, as far as its coupling knows the type of the message. See `model/probe.rs`.
pub struct Codec<L> {
    /// Shows the message.
    pub show: fn(&L, Sink<'_>),
    /// Clones it, if it is `Clone`.
    pub copy: fn(&L) -> Option<L>,
    /// Encodes it, if it has serde.
    pub encode: fn(&L) -> Option<Encoded>,
    /// The reverse.
    pub decode: fn(&[u8]) -> Option<L>,
}

/// Takes a message.
type Sink<'a> = &'a mut dyn FnMut(&dyn Debug);

/// The bytes of a message, or why it has none.
#[cfg(feature = "snapshot")]
pub type Encoded = Result<Vec<u8>, String>;
/// Only has to be a name.
#[cfg(not(feature = "snapshot"))]
pub type Encoded = ();

/// The messages under way on one coupling. `L` is the letter of the destination's ports, since the type of one
/// port's message has no name. `CAPACITY` counts only without an allocator.
pub struct Mail<L, const CAPACITY: usize> {
    pub(crate) parcels: Parcels<L, CAPACITY>,
    pub(crate) codec: Codec<L>,
}

impl<L, const CAPACITY: usize> Mail<L, CAPACITY> {
    /// No messages.
    #[inline]
    #[must_use]
    pub fn new(codec: Codec<L>) -> Self {
        Self { parcels: Parcels::new(), codec }
    }

    /// Takes copies of the messages of `other`. Says whether they could be made.
    #[cfg(feature = "alloc")]
    pub fn copy_from(&mut self, other: &Self) -> bool {
        other.parcels.in_order().all(|(envelope, letter)| {
            (self.codec.copy)(letter).is_some_and(|letter| self.parcels.push(*envelope, letter))
        })
    }
}

/// The part of [`Mail`] that is the same for every type of message.
pub trait AnyMail {
    /// The envelope of the message that arrives next.
    fn first(&self) -> Option<&Envelope>;

    /// Shows each message, in the order of arrival.
    fn for_each(&self, show: &mut dyn FnMut(&Envelope, &dyn Debug));

    /// Readdresses the messages after members have left the destination.
    #[cfg(feature = "alloc")]
    fn follow(&mut self, removal: &Removal);

    /// Encodes each message, in the order of arrival. One without serde gives `None`.
    #[cfg(feature = "snapshot")]
    fn encode(&self) -> Vec<(Envelope, Option<Encoded>)>;

    /// Adds a message that was encoded. Says whether it could be read.
    fn decode(&mut self, envelope: Envelope, bytes: &[u8]) -> bool;
}

impl<L, const CAPACITY: usize> AnyMail for Mail<L, CAPACITY> {
    #[inline(always)]
    fn first(&self) -> Option<&Envelope> {
        self.parcels.first()
    }

    fn for_each(&self, show: &mut dyn FnMut(&Envelope, &dyn Debug)) {
        for (envelope, letter) in self.parcels.in_order() {
            (self.codec.show)(letter, &mut |message| show(envelope, message));
        }
    }

    #[cfg(feature = "alloc")]
    fn follow(&mut self, removal: &Removal) {
        self.parcels.readdress(|envelope| match removal.follow(envelope.receiver as usize) {
            Some(receiver) if !envelope.is_lost => envelope.receiver = receiver as u32,
            _ => envelope.is_lost = true,
        });
    }

    #[cfg(feature = "snapshot")]
    fn encode(&self) -> Vec<(Envelope, Option<Encoded>)> {
        self.parcels.in_order().map(|(envelope, letter)| (*envelope, (self.codec.encode)(letter))).collect()
    }

    fn decode(&mut self, envelope: Envelope, bytes: &[u8]) -> bool {
        (self.codec.decode)(bytes).is_some_and(|letter| self.parcels.push(envelope, letter))
    }
}

#[cfg(feature = "alloc")]
mod unbounded {
    use super::Envelope;
    use alloc::collections::{BinaryHeap, VecDeque};
    use alloc::vec::Vec;
    use core::cmp::Ordering;

    /// A priority queue that costs a FIFO as long as messages arrive in the order in which they are sent, as they do
    /// with a constant delay. Only one that overtakes another goes through the heap.
    pub struct Parcels<L, const CAPACITY: usize> {
        /// Ascending.
        in_turn: VecDeque<Parcel<L>>,
        /// Each is before the last of `in_turn`, so this is empty if that is.
        overtaking: BinaryHeap<Parcel<L>>,
    }

    /// The greater of two is the one that arrives first, since that is the one that a heap gives.
    struct Parcel<L>(Envelope, L);

    impl<L, const CAPACITY: usize> Parcels<L, CAPACITY> {
        pub fn new() -> Self {
            Self { in_turn: VecDeque::new(), overtaking: BinaryHeap::new() }
        }

        /// Says whether there was room.
        #[inline]
        pub fn push(&mut self, envelope: Envelope, letter: L) -> bool {
            if self.in_turn.back().is_none_or(|last| last.0.stamp < envelope.stamp) {
                self.in_turn.push_back(Parcel(envelope, letter));
            } else {
                self.overtaking.push(Parcel(envelope, letter));
            }
            true
        }

        #[inline]
        pub fn first(&self) -> Option<&Envelope> {
            self.in_turn.front().max(self.overtaking.peek()).map(|parcel| &parcel.0)
        }

        #[inline]
        pub fn pop(&mut self) -> Option<(Envelope, L)> {
            let overtakes = self.overtaking.peek() > self.in_turn.front();
            let first = if overtakes { self.overtaking.pop() } else { self.in_turn.pop_front() };
            first.map(|Parcel(envelope, letter)| (envelope, letter))
        }

        pub fn in_order(&self) -> impl Iterator<Item = (&Envelope, &L)> {
            let mut parcels: Vec<_> = self.in_turn.iter().chain(&self.overtaking).collect();
            parcels.sort_by_key(|parcel| parcel.0.stamp);
            parcels.into_iter().map(|parcel| (&parcel.0, &parcel.1))
        }

        /// In no order.
        #[cfg(feature = "partition")]
        pub fn take_all(&mut self) -> Vec<(Envelope, L)> {
            let mut parcels = core::mem::take(&mut self.overtaking).into_vec();
            parcels.extend(self.in_turn.drain(..));
            parcels.into_iter().map(|Parcel(envelope, letter)| (envelope, letter)).collect()
        }

        /// `change` leaves the stamps alone.
        pub fn readdress(&mut self, change: impl FnMut(&mut Envelope)) {
            let mut overtaking = core::mem::take(&mut self.overtaking).into_vec();
            self.in_turn.iter_mut().chain(&mut overtaking).map(|parcel| &mut parcel.0).for_each(change);
            self.overtaking = overtaking.into();
        }
    }

    impl<L> Ord for Parcel<L> {
        #[inline]
        fn cmp(&self, other: &Self) -> Ordering {
            other.0.stamp.cmp(&self.0.stamp)
        }
    }

    impl<L> PartialOrd for Parcel<L> {
        #[inline]
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }

    impl<L> PartialEq for Parcel<L> {
        fn eq(&self, other: &Self) -> bool {
            self.0.stamp == other.0.stamp
        }
    }

    impl<L> Eq for Parcel<L> {}
}

#[cfg(not(feature = "alloc"))]
mod bounded {
    use super::Envelope;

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
}
