//! The bridge between the radio network and a computer.

use serde::{Deserialize, Serialize};

use super::Reading;
use super::outbox::Outbox;
use crate::{Application, Packet, SendError, System};

/// Passes every frame that it hears up the serial line, and every packet from the serial line out by radio.
///
/// LED 0 toggles for a packet to the radio, and LED 1 for a packet to the serial line.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct BaseStation {
    radio: Outbox,
    serial: Outbox,
}

impl Application for BaseStation {
    fn boot(&mut self, system: &mut System) {
        system.start_radio();
        system.start_serial();
    }

    fn receive(&mut self, system: &mut System, packet: Packet) {
        if let Some(reading) = Reading::from_packet(&packet) {
            system.count_delivered(reading.taken);
        }
        self.snoop(system, packet);
    }

    fn snoop(&mut self, system: &mut System, packet: Packet) {
        system.toggle_led(1);
        self.serial.push(system, packet, System::serial_send);
    }

    fn serial_receive(&mut self, system: &mut System, packet: Packet) {
        system.toggle_led(0);
        self.radio.push(system, packet, System::send);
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
