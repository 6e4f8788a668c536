//! Motes that show each other's counters.

use serde::{Deserialize, Serialize};

use crate::{Application, BROADCAST, Packet, Payload, System};

/// The active-message type that TinyOS's application of this name uses.
const KIND: u8 = 6;
const PERIOD_MS: u32 = 250;

/// Broadcasts a counter four times a second, and shows the low bits of any counter it hears.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct RadioCountToLeds {
    counter: u16,
    periodic: bool,
}

impl Application for RadioCountToLeds {
    fn boot(&mut self, system: &mut System) {
        system.start_radio();
    }

    fn radio_started(&mut self, system: &mut System) {
        // Motes that boot together would otherwise always talk at once.
        let phase = system.random_below(PERIOD_MS);
        system.start_one_shot(0, phase);
    }

    fn timer_fired(&mut self, system: &mut System, timer: u8) {
        if !std::mem::replace(&mut self.periodic, true) {
            system.start_periodic(timer, PERIOD_MS);
        }
        self.counter = self.counter.wrapping_add(1);
        system.send(Packet::new(BROADCAST, KIND, Payload::new(self.counter.to_be_bytes())));
    }

    fn receive(&mut self, system: &mut System, packet: Packet) {
        if let (KIND, &[_, low]) = (packet.kind, &*packet.payload) {
            system.set_leds(low);
        }
    }
}
