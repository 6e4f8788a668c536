//! The payload in which applications carry a sensor's value.

use devs_core::Nanos;
use serde::{Deserialize, Serialize};

use crate::{Address, Packet, Payload, System};

/// A sensor's value on its way to a sink. In a payload its fields follow each other, big-endian, in 17 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The mote that took it (4 bytes).
    pub origin: Address,
    /// How many that mote had taken before (2 bytes).
    pub sequence: u16,
    /// What the sensor said (2 bytes).
    pub value: u16,
    /// How many times it has been sent on by radio (1 byte).
    pub hops: u8,
    /// When it was taken (8 bytes, in nanoseconds).
    pub taken: Nanos,
}

impl Reading {
    /// The active-message type of a reading.
    pub const KIND: u8 = 0x10;

    /// This mote's next reading.
    pub(super) fn take(system: &System, sequence: &mut u16, value: u16) -> Self {
        let sequence = std::mem::replace(sequence, sequence.wrapping_add(1));
        Self { origin: system.id(), sequence, value, hops: 0, taken: system.now() }
    }

    /// The reading in a packet, if it holds one.
    pub fn from_packet(packet: &Packet) -> Option<Self> {
        let (origin, rest) = packet.payload.split_first_chunk().filter(|_| packet.kind == Self::KIND)?;
        let (sequence, rest) = rest.split_first_chunk()?;
        let (value, rest) = rest.split_first_chunk()?;
        let (&hops, taken) = rest.split_first()?;
        Some(Self {
            origin: Address::from_be_bytes(*origin),
            sequence: u16::from_be_bytes(*sequence),
            value: u16::from_be_bytes(*value),
            hops,
            taken: Nanos::from_nanos(u64::from_be_bytes(taken.try_into().ok()?).try_into().ok()?),
        })
    }

    pub(super) fn to_packet(self, source: Address, destination: Address) -> Packet {
        let mut bytes = [0; 17];
        bytes[..4].copy_from_slice(&self.origin.to_be_bytes());
        bytes[4..6].copy_from_slice(&self.sequence.to_be_bytes());
        bytes[6..8].copy_from_slice(&self.value.to_be_bytes());
        bytes[8] = self.hops;
        bytes[9..].copy_from_slice(&self.taken.as_nanos().to_be_bytes());
        Packet { source, ..Packet::new(destination, Self::KIND, Payload::new(bytes)) }
    }

    /// The same reading as its next receiver should see it.
    pub(super) fn hop(self) -> Self {
        Self { hops: self.hops.saturating_add(1), ..self }
    }
}
