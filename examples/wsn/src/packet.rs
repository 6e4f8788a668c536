//! Active messages, as they travel by radio and by serial line.

use std::fmt;
use std::ops::Deref;

use devs_core::Nanos;
use serde::{Deserialize, Serialize};

/// A mote's id. It is wider than TinyOS's 16 bits so that a large grid has enough of them.
pub type Address = u32;

/// The destination that every mote receives.
pub const BROADCAST: Address = 0xFFFF;

const RADIO_HEADER_BYTES: i64 = 9;
const RADIO_BITS_PER_SECOND: i64 = 250_000;
const SERIAL_HEADER_BYTES: i64 = 8;
const SERIAL_BAUD: i64 = 57_600;
/// A start bit, eight data bits and a stop bit.
const SERIAL_BITS_PER_BYTE: i64 = 10;

/// An active message.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Packet {
    /// The mote it is for, or [`BROADCAST`].
    pub destination: Address,
    /// The mote that sent it. The radio fills this in.
    pub source: Address,
    /// The active-message group.
    pub group: u8,
    /// The active-message type, which says how to read the payload.
    pub kind: u8,
    /// The application's bytes.
    pub payload: Payload,
    #[serde(default, skip_serializing_if = "Header::is_plain")]
    pub(crate) link: Header,
}

/// What radios tell each other. An application never sees it, and a plain one is left out of traces and files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Header {
    pub ack: Ack,
    /// How many binary milliseconds the receiver sleeps at a time. Unless it is 0, the frame is repeated for that long.
    pub wake_up_interval: u16,
    /// The same in the repeats of a frame and in its acknowledgement.
    pub sequence: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ack {
    #[default]
    None,
    Wanted,
    /// This frame is an acknowledgement.
    Reply,
    /// In a send-done: the acknowledgement came.
    Received,
}

impl Header {
    pub fn is_plain(&self) -> bool {
        self.ack == Ack::None && self.wake_up_interval == 0
    }
}

impl fmt::Debug for Packet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { destination, source, group, kind, payload, link } = self;
        let mut fields = formatter.debug_struct("Packet");
        fields.field("destination", destination).field("source", source).field("group", group);
        fields.field("kind", kind).field("payload", payload);
        if !link.is_plain() {
            fields.field("link", link);
        }
        fields.finish()
    }
}

impl Packet {
    /// A packet from address 0 in TinyOS's default group, 0x22.
    pub fn new(destination: Address, kind: u8, payload: Payload) -> Self {
        Self { destination, source: 0, group: 0x22, kind, payload, link: Header::default() }
    }

    /// How long its frame is on the air.
    pub fn air_time(&self) -> Nanos {
        time_to_send(8 * (RADIO_HEADER_BYTES + i64::from(self.payload.len)), RADIO_BITS_PER_SECOND)
    }

    /// How long it takes on the serial line.
    pub fn serial_time(&self) -> Nanos {
        time_to_send(SERIAL_BITS_PER_BYTE * (SERIAL_HEADER_BYTES + i64::from(self.payload.len)), SERIAL_BAUD)
    }
}

fn time_to_send(bits: i64, bits_per_second: i64) -> Nanos {
    Nanos::from_nanos((bits * 1_000_000_000 + bits_per_second / 2) / bits_per_second)
}

/// Up to [`Payload::CAPACITY`] bytes, held inline.
#[derive(Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Vec<u8>", into = "Vec<u8>")]
pub struct Payload {
    len: u8,
    bytes: [u8; Self::CAPACITY],
}

impl Payload {
    /// The most that a packet carries.
    pub const CAPACITY: usize = 28;

    /// These bytes. Too many of them do not compile; for a slice, use `try_from`.
    pub fn new<const N: usize>(bytes: [u8; N]) -> Self {
        const { assert!(N <= Self::CAPACITY, "a payload holds at most 28 bytes") };
        let mut payload = Self { len: N as u8, ..Self::default() };
        payload.bytes[..N].copy_from_slice(&bytes);
        payload
    }
}

impl Deref for Payload {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..usize::from(self.len)]
    }
}

impl fmt::Debug for Payload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("0x")?;
        self.iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}

impl TryFrom<&[u8]> for Payload {
    type Error = PayloadTooLong;

    fn try_from(bytes: &[u8]) -> Result<Self, PayloadTooLong> {
        let mut payload = Self::default();
        payload.bytes.get_mut(..bytes.len()).ok_or(PayloadTooLong(bytes.len()))?.copy_from_slice(bytes);
        payload.len = bytes.len() as u8;
        Ok(payload)
    }
}

impl TryFrom<Vec<u8>> for Payload {
    type Error = PayloadTooLong;

    fn try_from(bytes: Vec<u8>) -> Result<Self, PayloadTooLong> {
        bytes.as_slice().try_into()
    }
}

impl From<Payload> for Vec<u8> {
    fn from(payload: Payload) -> Self {
        payload.to_vec()
    }
}

/// More bytes than a packet carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PayloadTooLong(usize);

impl fmt::Display for PayloadTooLong {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "a payload of {} bytes is over the limit of {}", self.0, Payload::CAPACITY)
    }
}

impl std::error::Error for PayloadTooLong {}
