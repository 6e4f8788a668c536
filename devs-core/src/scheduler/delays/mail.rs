//! The messages that are under way on one coupling with a delay, in the order of their arrival.

use crate::model::time::Key;
#[cfg(feature = "snapshot")]
use alloc::{string::String, vec::Vec};
use core::fmt::Debug;
#[cfg(feature = "alloc")]
use {super::unbounded::Parcels, crate::scheduler::between::members::Removal};

#[cfg(not(feature = "alloc"))]
use super::bounded::Parcels;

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

    /// The receiver of a message that comes a few arrivals from now, if that is cheap to tell.
    #[inline(always)]
    pub fn upcoming(&self) -> Option<usize> {
        self.parcels.upcoming().map(|envelope| envelope.receiver as usize)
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
