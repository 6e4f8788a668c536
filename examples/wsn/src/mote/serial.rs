//! The serial port: a transmitter and a receiver that work at the same time.

use std::collections::VecDeque;
use std::sync::Arc;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Packet;

const SWITCHING_TIME: Nanos = Nanos::from_millis(1);
/// How many packets may wait their turn on the line to the mote.
const BACKLOG: usize = 4096;

coupled! {
    #[derive(Clone, Debug, Default, Serialize, Deserialize)]
    pub(super) struct SerialPort {
        transmitter: Transmitter,
        receiver: Receiver,
    }
    time = Nanos;
    in(line: Arc<Packet>, send: Arc<Packet>, switch: bool);
    out(sent: Arc<Packet>, received: Arc<Packet>, switched: bool);
    self.switch -> transmitter.switch;
    self.send -> transmitter.send;
    self.line -> receiver.line;
    transmitter.switched -> receiver.switch;
    transmitter.switched -> self.switched;
    transmitter.sent -> self.sent;
    receiver.received -> self.received;
}

impl SerialPort {
    /// The packets for the mote that found the port off or its backlog full.
    pub fn dropped(&self) -> u64 {
        self.receiver.dropped
    }
}

#[atomic(
    time = Nanos,
    states(
        Off = INF,
        TurningOn = SWITCHING_TIME,
        Idle = INF,
        Sending = self.packet.as_deref().map_or(Nanos::ZERO, Packet::serial_time),
        TurningOff = SWITCHING_TIME,
    ),
    in(send: Arc<Packet>, switch: bool),
    out(sent: Arc<Packet>, switched: bool),
)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Transmitter {
    packet: Option<Arc<Packet>>,
}

#[behavior]
impl Transmitter {
    #[external(Off, switch => TurningOn)]
    fn turn_on();

    #[external(Idle, switch => TurningOff)]
    fn turn_off();

    #[output(TurningOn | TurningOff => switched)]
    fn switched(&self, cx: Context<Self>) -> bool {
        cx.state() == TransmitterState::TurningOn
    }

    #[internal(TurningOff => Off)]
    fn off();

    #[external(Idle, send => Sending)]
    fn send(&mut self, packet: Arc<Packet>) {
        self.packet = Some(packet);
    }

    #[output(Sending => sent)]
    fn sent(&self) -> Option<Arc<Packet>> {
        self.packet.clone()
    }

    #[internal(TurningOn | Sending => Idle)]
    fn idle();
}

#[atomic(
    time = Nanos,
    states(Off = INF, Idle = INF, Receiving = self.waiting.front().map_or(Nanos::ZERO, |packet| packet.serial_time())),
    in(line: Arc<Packet>, switch: bool),
    out(received: Arc<Packet>),
)]
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Receiver {
    waiting: VecDeque<Arc<Packet>>,
    dropped: u64,
}

#[behavior]
impl Receiver {
    #[external(Idle, line if self.waiting.len() < BACKLOG => Receiving)]
    fn begin(&mut self, packet: Arc<Packet>) {
        self.waiting.push_back(packet);
    }

    #[external(Receiving, line if self.waiting.len() < BACKLOG => resume)]
    fn queue(&mut self, packet: Arc<Packet>) {
        self.waiting.push_back(packet);
    }

    #[external(_, line => resume)]
    fn lose(&mut self) {
        self.dropped += 1;
    }

    #[output(Receiving => received)]
    fn deliver(&self) -> Option<Arc<Packet>> {
        self.waiting.front().cloned()
    }

    #[internal(Receiving)]
    fn advance(&mut self) -> Next<Self> {
        self.waiting.pop_front();
        Next::enter(if self.waiting.is_empty() { ReceiverState::Idle } else { ReceiverState::Receiving })
    }

    #[external(Off, switch => Idle)]
    fn turn_on();

    #[external(Idle | Receiving, switch => Off)]
    fn turn_off(&mut self) {
        self.dropped += self.waiting.drain(..).len() as u64;
    }
}
