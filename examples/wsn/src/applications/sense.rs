//! A mote that reports its sensor to whoever is near.

use serde::{Deserialize, Serialize};

use super::Reading;
use crate::{Application, BROADCAST, System};

const PERIOD_MS: u32 = 1_000;
/// The longest wait before the radio. Without one, two motes that collide once would collide every second.
const BACK_OFF_MS: u32 = 100;

const FIRST: u8 = 0;
const SAMPLE: u8 = 1;
const SEND: u8 = 2;

/// Takes a [`Reading`] each second, and sends it up the serial line and, as a broadcast, by radio.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sense {
    sequence: u16,
    unsent: Option<Reading>,
}

impl Application for Sense {
    fn boot(&mut self, system: &mut System) {
        system.start_radio();
        system.start_serial();
        let phase = system.random_below(PERIOD_MS);
        system.start_one_shot(FIRST, phase);
    }

    fn timer_fired(&mut self, system: &mut System, timer: u8) {
        if timer == FIRST {
            system.start_periodic(SAMPLE, PERIOD_MS);
        }
        if timer != SEND {
            system.read();
        } else if let Some(reading) = self.unsent.take() {
            system.send(reading.hop().to_packet(system.id(), BROADCAST));
        }
    }

    fn read_done(&mut self, system: &mut System, value: u16) {
        let reading = Reading::take(system, &mut self.sequence, value);
        system.count_created();
        system.serial_send(reading.to_packet(system.id(), BROADCAST));
        self.unsent = Some(reading);
        let back_off = system.random_below(BACK_OFF_MS);
        system.start_one_shot(SEND, back_off);
    }
}
