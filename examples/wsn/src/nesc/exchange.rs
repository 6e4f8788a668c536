//! What the simulator and a program tell each other around one handler: `nesc/platform/include/exchange.h` in Rust.
//!
//! Every field is a plain number, so whatever a program writes here is a valid value.

use crate::packet::{Ack, Header};
use crate::{Packet, Payload};

const TASKS: usize = 256;
const TEXT: usize = 65_536;

/// Why a handler runs.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Boot,
    Task,
    Alarm,
    ReadDone,
    RadioStarted,
    RadioStopped,
    RadioSent,
    RadioReceived,
    RadioSnooped,
    SerialStarted,
    SerialStopped,
    SerialSent,
    SerialReceived,
}

impl Reason {
    /// Says in an error where a program was.
    pub fn place(self) -> &'static str {
        match self {
            Self::Boot => "while booting",
            Self::Task => "in a task",
            Self::Alarm => "in Timer.fired",
            Self::ReadDone => "in Read.readDone",
            Self::RadioStarted | Self::SerialStarted => "in SplitControl.startDone",
            Self::RadioStopped | Self::SerialStopped => "in SplitControl.stopDone",
            Self::RadioSent | Self::SerialSent => "in AMSend.sendDone",
            Self::RadioReceived | Self::RadioSnooped | Self::SerialReceived => "in Receive.receive",
        }
    }
}

// The bits of `Exchange::asked`.
pub(super) const SET_ALARM: u8 = 1;
pub(super) const READ: u8 = 2;
pub(super) const SET_LEDS: u8 = 4;
pub(super) const SET_WAKE_UP_INTERVAL: u8 = 8;

// The bits of `Device::asked`.
pub(super) const START: u8 = 1;
pub(super) const STOP: u8 = 2;
pub(super) const SEND: u8 = 4;

#[repr(C)]
#[derive(Default)]
pub(super) struct Exchange {
    pub nanoseconds: u64,
    pub seed: u64,
    pub ticks: u32,
    pub value: u16,
    pub reason: u8,
    pub packet: Message,

    pub asked: u8,
    pub leds: u8,
    pub wake_up_interval: u16,
    pub alarm: i64,
    pub refused: u32,
    tasks: u32,
    printed: u32,
    pub radio: Device,
    pub serial: Device,
    posted: Bytes<TASKS>,
    text: Bytes<TEXT>,
}

impl Exchange {
    pub fn posted(&self) -> &[u8] {
        self.posted.first(self.tasks)
    }

    pub fn printed(&self) -> &[u8] {
        self.text.first(self.printed)
    }
}

#[repr(C)]
#[derive(Default)]
pub(super) struct Device {
    pub asked: u8,
    pub packet: Message,
}

#[repr(C)]
#[derive(Default)]
pub(super) struct Message {
    destination: u16,
    source: u16,
    wake_up_interval: u16,
    group: u8,
    kind: u8,
    ack: u8,
    length: u8,
    data: Bytes<{ Payload::CAPACITY }>,
}

impl Message {
    pub fn new(packet: &Packet) -> Self {
        let Packet { destination, source, group, kind, payload, .. } = *packet;
        let mut data = Bytes::default();
        data.0[..payload.len()].copy_from_slice(&payload);
        let length = payload.len() as u8;
        Self { destination: destination as u16, source: source as u16, group, kind, length, data, ..Self::default() }
    }

    pub fn packet(&self) -> Packet {
        let payload = self.data.first(self.length.into()).try_into().unwrap_or_default();
        let packet = Packet::new(self.destination.into(), self.kind, payload);
        Packet { source: self.source.into(), group: self.group, ..packet }
    }

    pub fn header(&self) -> Header {
        let ack = if self.ack == 0 { Ack::None } else { Ack::Wanted };
        Header { ack, wake_up_interval: self.wake_up_interval, sequence: 0 }
    }
}

#[repr(transparent)]
struct Bytes<const N: usize>([u8; N]);

impl<const N: usize> Bytes<N> {
    fn first(&self, count: u32) -> &[u8] {
        &self.0[..N.min(count as usize)]
    }
}

impl<const N: usize> Default for Bytes<N> {
    fn default() -> Self {
        Self([0; N])
    }
}
