//! A queue in front of a device that sends one packet at a time.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::{Packet, System};

const CAPACITY: usize = 64;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Outbox {
    waiting: VecDeque<Packet>,
    /// The device is on and has nothing to do.
    free: bool,
}

impl Outbox {
    /// Sends `packet` with `send` now or in its turn. With no room, it is dropped and counted.
    pub fn push(&mut self, system: &mut System, packet: Packet, send: fn(&mut System, Packet)) {
        if std::mem::take(&mut self.free) {
            send(system, packet);
        } else if self.waiting.len() < CAPACITY {
            self.waiting.push_back(packet);
        } else {
            system.count_dropped();
        }
    }

    /// The device has started, or has finished a packet.
    pub fn ready(&mut self, system: &mut System, send: fn(&mut System, Packet)) {
        match self.waiting.pop_front() {
            Some(packet) => send(system, packet),
            None => self.free = true,
        }
    }
}
