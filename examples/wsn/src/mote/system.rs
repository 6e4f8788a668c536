//! What an application can ask of its mote.

use std::collections::VecDeque;
use std::sync::Arc;

use devs_core::Nanos;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

use super::driver::Driver;
use super::processor::Event;
use super::timers::TimerCommand;
use crate::packet::Header;
use crate::{Address, Counters, Packet};

/// The operating system of a mote, as a handler of an [`Application`](crate::Application) sees it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct System {
    id: Address,
    /// When the running handler began, and how long it takes.
    pub(super) now: Nanos,
    pub(super) cost: Nanos,
    pub(super) events: VecDeque<Event>,
    pub(super) timers: Vec<TimerCommand>,
    pub(super) radio: Driver,
    pub(super) serial: Driver,
    pub(super) read: bool,
    pub(super) leds: u8,
    pub(super) send_began: Nanos,
    random: Random,
    pub(super) counters: Counters,
    /// For the radio, when the running handler ends.
    #[serde(default)]
    pub(super) wake_up_interval: Option<u16>,
    /// Why the running handler could not finish. It ends the run, so no snapshot has one.
    #[serde(skip)]
    pub(super) failure: Option<Box<str>>,
}

impl System {
    /// The time that any handler takes.
    pub const HANDLER_COST: Nanos = Nanos::from_micros(50);

    pub(super) fn new(id: Address, random: Random) -> Self {
        Self {
            id,
            random,
            now: Nanos::default(),
            cost: Nanos::default(),
            events: VecDeque::new(),
            timers: Vec::new(),
            radio: Driver::default(),
            serial: Driver::default(),
            send_began: Nanos::default(),
            read: false,
            leds: 0,
            counters: Counters::default(),
            wake_up_interval: None,
            failure: None,
        }
    }

    /// This mote's address.
    pub fn id(&self) -> Address {
        self.id
    }

    /// The simulated time at which this handler began. All motes share the one clock.
    pub fn now(&self) -> Nanos {
        self.now
    }

    /// Makes this handler take longer, to model a computation.
    pub fn spend(&mut self, microseconds: u32) {
        self.cost += Nanos::from_micros(microseconds.into());
    }

    /// A random number under `bound`, or 0 if that is 0. The stream is this mote's own, from the seed and its id.
    pub fn random_below(&mut self, bound: u32) -> u32 {
        self.random.below(bound.max(1) as usize) as u32
    }

    /// Queues a task behind the events that are waiting. A task that is already queued runs once.
    pub fn post(&mut self, task: u8) {
        if !self.events.contains(&Event::Task(task)) {
            self.events.push_back(Event::Task(task));
        }
    }

    /// Fires `timer` once. This replaces what it was set to.
    pub fn start_one_shot(&mut self, timer: u8, milliseconds: u32) {
        self.timers.push(TimerCommand::OneShot { timer, milliseconds });
    }

    /// Fires `timer` again and again, with no drift. This replaces what it was set to. The shortest period is 1.
    pub fn start_periodic(&mut self, timer: u8, milliseconds: u32) {
        self.timers.push(TimerCommand::Periodic { timer, milliseconds: milliseconds.max(1) });
    }

    /// Stops `timer`. It does not fire again, even if it is already due.
    pub fn stop_timer(&mut self, timer: u8) {
        self.timers.push(TimerCommand::Stop { timer });
    }

    /// Turns the radio on, if it is not; `radio_started` follows.
    pub fn start_radio(&mut self) {
        self.radio.wanted = true;
    }

    /// Turns the radio off, if it is not, once a send in progress is done; `radio_stopped` follows.
    pub fn stop_radio(&mut self) {
        self.radio.wanted = false;
    }

    /// Sends a frame from this mote. Exactly one `send_done` follows, whether or not the radio could take it.
    pub fn send(&mut self, packet: Packet) {
        self.send_with(packet, Header::default());
    }

    pub(crate) fn send_with(&mut self, packet: Packet, link: Header) {
        let packet = Packet { source: self.id, link, ..packet };
        match self.radio.send(packet) {
            Ok(()) => self.send_began = self.now,
            Err(error) => {
                self.counters.refused += 1;
                self.events.push_back(Event::SendDone(Arc::new(packet), Err(error)));
            }
        }
    }

    /// Turns the serial port on, if it is not; `serial_started` follows.
    pub fn start_serial(&mut self) {
        self.serial.wanted = true;
    }

    /// Turns the serial port off, if it is not, once a send in progress is done; `serial_stopped` follows.
    pub fn stop_serial(&mut self) {
        self.serial.wanted = false;
    }

    /// Sends a packet up the serial line, as it is. Exactly one `serial_send_done` follows.
    pub fn serial_send(&mut self, packet: Packet) {
        if let Err(error) = self.serial.send(packet) {
            self.events.push_back(Event::SerialSendDone(Arc::new(packet), Err(error)));
        }
    }

    /// Takes a reading; `read_done` follows. Asking during a reading does not start another.
    pub fn read(&mut self) {
        self.read = true;
    }

    /// The three LEDs, as the low three bits.
    pub fn leds(&self) -> u8 {
        self.leds
    }

    /// Sets the three LEDs from the low three bits.
    pub fn set_leds(&mut self, bits: u8) {
        self.leds = bits & 0b111;
    }

    /// Toggles LED 0, 1 or 2.
    ///
    /// # Panics
    ///
    /// If there is no such LED.
    pub fn toggle_led(&mut self, led: u8) {
        assert!(led < 3, "a mote has LEDs 0, 1 and 2, not {led}");
        self.leds ^= 1 << led;
    }

    /// Counts, for the summary, a datum that this mote wants to get to a sink. It costs no simulated time.
    pub fn count_created(&mut self) {
        self.counters.created += 1;
    }

    /// Counts, for the summary, a datum from the time `created` that has reached this mote, its sink.
    pub fn count_delivered(&mut self, created: Nanos) {
        self.counters.delivered.record(self.now - created.min(self.now));
    }

    /// Counts, for the summary, a packet that the application had to give up.
    pub fn count_dropped(&mut self) {
        self.counters.dropped += 1;
    }
}

// What only the nesC platform asks for.
impl System {
    /// Fires `timer` once at `due`, or as soon as it can if that has passed. A firing that is already queued stays.
    pub(crate) fn start_at(&mut self, timer: u8, due: Nanos) {
        self.timers.push(TimerCommand::At { timer, due });
    }

    /// Makes the radio sleep for this many binary milliseconds at a time. With 0 it goes back to its duty cycle.
    pub(crate) fn set_wake_up_interval(&mut self, interval: u16) {
        self.wake_up_interval = Some(interval);
    }

    pub(crate) fn random_seed(&mut self) -> u64 {
        (self.random.uniform() * u64::MAX as f64) as u64
    }

    pub(crate) fn count_refused(&mut self, sends: u32) {
        self.counters.refused += u64::from(sends);
    }

    /// Ends the run with an error.
    pub(crate) fn fail(&mut self, reason: String) {
        self.failure = Some(reason.into());
    }
}
