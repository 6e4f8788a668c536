//! Collection over several hops.
//!
//! The sink floods numbered beacons. A mote takes as its parent the neighbour that offers the newest round in the
//! fewest hops, which cannot make a loop. Readings go from parent to parent, each hop acknowledged and retried.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::Reading;
use super::outbox::Outbox;
use crate::{Address, Application, BROADCAST, Packet, Payload, SendError, System};

const BEACON: u8 = 0x11;
const ACKNOWLEDGEMENT: u8 = 0x12;

const PERIOD_MS: u32 = 5_000;
/// Neighbours hear a beacon together, so each waits a random part of this before passing it on.
const BEACON_BACK_OFF_MS: u32 = 200;
const ACKNOWLEDGEMENT_WAIT_MS: u32 = 5;
const RETRY_BACK_OFF_MS: u32 = 40;
const ATTEMPTS: u8 = 8;
const QUEUE: usize = 32;
/// How many readings a mote remembers, to know one that comes again because its acknowledgement was lost.
const MEMORY: usize = 64;

const FIRST: u8 = 0;
const PERIOD: u8 = 1;
const ANNOUNCE: u8 = 2;
const FORWARD: u8 = 3;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Route {
    parent: Address,
    round: u32,
    hops: u16,
}

/// Takes a [`Reading`] every five seconds and gets it to the mote [`Collect::SINK`], which sends it up its serial line.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Collect {
    route: Option<Route>,
    sequence: u16,
    queue: VecDeque<Reading>,
    /// How many times the head of the queue has been sent.
    attempts: u8,
    seen: VecDeque<Reading>,
    radio: Outbox,
    serial: Outbox,
}

impl Collect {
    /// The id of the sink.
    pub const SINK: Address = 1;

    /// The neighbour that this mote sends its readings to, once it knows one. The sink is its own.
    pub fn parent(&self) -> Option<Address> {
        self.route.map(|route| route.parent)
    }

    fn hear_beacon(&mut self, system: &mut System, parent: Address, round: u32, hops: u16) {
        let hops = hops.saturating_add(1);
        let better = self.route.is_none_or(|route| round > route.round || (round == route.round && hops < route.hops));
        if better && system.id() != Self::SINK {
            let back_off = system.random_below(BEACON_BACK_OFF_MS);
            system.start_one_shot(ANNOUNCE, back_off);
            if self.route.replace(Route { parent, round, hops }).is_none() {
                self.forward_soon(system);
            }
        }
    }

    fn announce(&mut self, system: &mut System) {
        let Some(Route { round, hops, .. }) = self.route else { return };
        let ([a, b, c, d], [e, f]) = (round.to_be_bytes(), hops.to_be_bytes());
        self.radio.push(system, Packet::new(BROADCAST, BEACON, Payload::new([a, b, c, d, e, f])), System::send);
    }

    fn hear_reading(&mut self, system: &mut System, child: Address, reading: Reading) {
        let known = self.seen.iter().any(|seen| (seen.origin, seen.taken) == (reading.origin, reading.taken));
        if !known && self.queue.len() == QUEUE {
            // With no acknowledgement the child keeps it, and tries again.
            return;
        }
        self.radio.push(system, Packet::new(child, ACKNOWLEDGEMENT, receipt(reading)), System::send);
        if known {
            return;
        }
        self.seen.truncate(MEMORY - 1);
        self.seen.push_front(reading);
        if system.id() == Self::SINK {
            system.count_delivered(reading.taken);
            self.serial.push(system, reading.to_packet(child, Self::SINK), System::serial_send);
        } else {
            self.enqueue(system, reading);
        }
    }

    fn enqueue(&mut self, system: &mut System, reading: Reading) {
        self.queue.push_back(reading);
        if self.queue.len() == 1 {
            self.forward_soon(system);
        }
    }

    fn forward_soon(&mut self, system: &mut System) {
        let back_off = system.random_below(RETRY_BACK_OFF_MS << self.attempts.min(3));
        system.start_one_shot(FORWARD, ACKNOWLEDGEMENT_WAIT_MS + back_off);
    }

    fn forward(&mut self, system: &mut System) {
        if self.attempts == ATTEMPTS {
            system.count_dropped();
            self.queue.pop_front();
            self.attempts = 0;
        }
        let (Some(route), Some(reading)) = (self.route, self.queue.front()) else { return };
        self.radio.push(system, reading.hop().to_packet(system.id(), route.parent), System::send);
        self.attempts += 1;
        self.forward_soon(system);
    }
}

/// What an acknowledgement says: the reading's origin and sequence number.
fn receipt(reading: Reading) -> Payload {
    let ([a, b, c, d], [e, f]) = (reading.origin.to_be_bytes(), reading.sequence.to_be_bytes());
    Payload::new([a, b, c, d, e, f])
}

impl Application for Collect {
    fn boot(&mut self, system: &mut System) {
        system.start_radio();
        if system.id() == Self::SINK {
            system.start_serial();
            system.start_one_shot(FIRST, 10);
        } else {
            let phase = system.random_below(PERIOD_MS);
            system.start_one_shot(FIRST, phase);
        }
    }

    fn timer_fired(&mut self, system: &mut System, timer: u8) {
        if timer == FIRST {
            system.start_periodic(PERIOD, PERIOD_MS);
        }
        match timer {
            ANNOUNCE => self.announce(system),
            FORWARD => self.forward(system),
            _ if system.id() == Self::SINK => {
                // The round is the time, so that the others still follow a sink that has left and come back.
                let round = (system.now().as_nanos() / 1_000_000_000) as u32;
                self.route = Some(Route { parent: Self::SINK, round, hops: 0 });
                self.announce(system);
            }
            _ => system.read(),
        }
    }

    fn read_done(&mut self, system: &mut System, value: u16) {
        let reading = Reading::take(system, &mut self.sequence, value);
        system.count_created();
        if self.queue.len() < QUEUE { self.enqueue(system, reading) } else { system.count_dropped() }
    }

    fn receive(&mut self, system: &mut System, packet: Packet) {
        if let (BEACON, &[a, b, c, d, e, f]) = (packet.kind, &*packet.payload) {
            self.hear_beacon(system, packet.source, u32::from_be_bytes([a, b, c, d]), u16::from_be_bytes([e, f]));
        } else if packet.destination != system.id() {
            // Another application's broadcast.
        } else if let Some(reading) = Reading::from_packet(&packet) {
            self.hear_reading(system, packet.source, reading);
        } else if packet.kind == ACKNOWLEDGEMENT && self.queue.front().copied().map(receipt) == Some(packet.payload) {
            self.queue.pop_front();
            self.attempts = 0;
            self.forward_soon(system);
        }
    }

    fn radio_started(&mut self, system: &mut System) {
        self.radio.ready(system, System::send);
    }

    fn send_done(&mut self, system: &mut System, _: Packet, _: Result<(), SendError>) {
        self.radio.ready(system, System::send);
    }

    fn serial_started(&mut self, system: &mut System) {
        self.serial.ready(system, System::serial_send);
    }

    fn serial_send_done(&mut self, system: &mut System, _: Packet, _: Result<(), SendError>) {
        self.serial.ready(system, System::serial_send);
    }
}
