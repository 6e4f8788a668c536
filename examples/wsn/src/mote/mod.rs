//! A mote: a processor coupled to its devices.
//!
//! Packets travel as `Arc`s. A large network is bound by memory, and that keeps each mote's ports small.

mod driver;
mod leds;
mod link;
mod processor;
mod sensor;
mod serial;
mod settings;
mod system;
mod timers;
mod transceiver;

use std::sync::Arc;

use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

pub use self::driver::SendError;
use self::leds::Leds;
use self::link::Link;
use self::processor::{Event, Processor};
use self::sensor::Sensor;
pub use self::sensor::SensorSource;
use self::serial::SerialPort;
pub use self::settings::{DutyCycle, Settings};
pub use self::system::System;
use self::timers::Timers;
use self::transceiver::Transceiver;
use crate::{Address, Application, Counters, Energy, Packet};

coupled! {
    /// A sensor node that runs the application `A`. It boots when it enters the simulation, unless its
    /// [`Settings`] put that off.
    #[derive(Clone, Debug, Serialize, Deserialize)]
    pub struct Mote<A: Application> {
        processor: Processor<A>,
        timers: Timers,
        radio: Transceiver,
        sensor: Sensor,
        serial: SerialPort,
        leds: Leds,
    }
    time = Nanos;
    in(
        /// A frame from a mote in range has begun.
        antenna: Arc<Packet>,
        /// A packet from the computer at the other end of the serial line.
        serial: Packet,
        /// A new value for a sensor whose source is [`SensorSource::Feed`].
        feed: u16,
    );
    out(
        /// A frame has begun.
        air: Arc<Packet>,
        /// A packet has gone up the serial line.
        serial: Packet,
        /// The LEDs have changed to these three bits.
        leds: u8,
    );

    processor.timer -> timers.command;
    timers.fired.map(Event::Timer) -> processor.interrupt;

    self.antenna -> radio.antenna;
    radio.air -> self.air;
    processor.radio_switch -> radio.switch;
    processor.radio_send -> radio.send;
    radio.switched.map(Event::RadioSwitched) -> processor.interrupt;
    radio.received.map(Event::Frame) -> processor.interrupt;
    radio.sent.map(|packet| Event::SendDone(packet, Ok(()))) -> processor.interrupt;

    self.feed -> sensor.feed;
    processor.read -> sensor.read;
    sensor.value.map(Event::ReadDone) -> processor.interrupt;

    self.serial.map(Arc::new) -> serial.line;
    serial.sent.map(|packet| *packet) -> self.serial;
    processor.serial_switch -> serial.switch;
    processor.serial_send -> serial.send;
    serial.switched.map(Event::SerialSwitched) -> processor.interrupt;
    serial.received.map(Event::SerialPacket) -> processor.interrupt;
    serial.sent.map(|packet| Event::SerialSendDone(packet, Ok(()))) -> processor.interrupt;

    processor.leds -> leds.set;
    leds.lit -> self.leds;
}

impl<A: Application> Mote<A> {
    /// A mote with the address `id`.
    pub fn new(id: Address, application: A, settings: Settings) -> Self {
        let random = |stream: u64| Random::new(settings.seed, 2 * u64::from(id) + stream);
        // Ids have 32 bits, so these streams are no other mote's.
        let (back_off, mut boot) = (random(1 << 40), random(2 << 40));
        let link = Link::new(id, settings.carrier_sense.then_some(back_off));
        let boot_delay = Nanos::from_nanos((boot.uniform() * f64::from(settings.boot_spread) * 1e6) as i64);
        Self {
            radio: Transceiver::new(settings.duty_cycle, application.wake_up_interval(), link),
            processor: Processor::new(application, System::new(id, random(0)), boot_delay),
            timers: Timers::default(),
            sensor: Sensor::new(settings.sensor, random(1)),
            serial: SerialPort::default(),
            leds: Leds::default(),
        }
    }

    /// Its address.
    pub fn id(&self) -> Address {
        self.processor.system.id()
    }

    /// Its application.
    pub fn application(&self) -> &A {
        &self.processor.application
    }

    /// Its LEDs, as three bits.
    pub fn leds(&self) -> u8 {
        self.leds.bits
    }

    /// What has happened to its packets.
    pub fn counters(&self) -> Counters {
        let (counters, arrivals) = (&self.processor.system.counters, &self.radio.arrivals);
        Counters {
            heard: arrivals.heard,
            collided: arrivals.collided,
            missed: arrivals.missed,
            dropped: counters.dropped + self.serial.dropped(),
            ..*counters
        }
    }

    /// What its radio has used from boot to `now`, the simulation's current time.
    pub fn energy(&self, now: Nanos) -> Energy {
        self.radio.meter.read(self.processor.booted.unwrap_or(now), now)
    }
}
