//! A compiled application on a mote: it passes events in, and the program's requests on to the [`System`].

use std::fmt;
use std::sync::Arc;

use devs_core::Nanos;

use super::exchange::{self, Exchange, Message, Reason};
use super::native::Instance;
use crate::packet::Ack;
use crate::{Application, BROADCAST, Packet, SendError, System, ticks};

/// The platform keeps all an application's timers on this one.
const ALARM: u8 = 0;

/// A compiled TinyOS application, from [`Build::compile`](super::Build::compile). Clone it for each mote: a clone has
/// its own variables.
///
/// If it crashes or does not end a handler, the run ends with an error that names it and its mote.
#[derive(Clone)]
pub struct Program {
    name: Arc<str>,
    instance: Instance,
    booted: Nanos,
}

impl Program {
    pub(super) fn new(name: &str, instance: Instance) -> Self {
        Self { name: name.into(), instance, booted: Nanos::ZERO }
    }

    fn handle(&mut self, system: &mut System, reason: Reason, details: impl FnOnce(&mut Exchange)) {
        let Self { name, instance, booted } = self;
        let (now, id) = (system.now(), system.id());
        let ticks = ticks::count(now - *booted);
        let tell = |exchange: &mut Exchange| {
            exchange.reason = reason as u8;
            exchange.nanoseconds = now.as_nanos() as u64;
            exchange.ticks = ticks as u32;
            details(exchange);
        };
        instance.run(tell, |exchange, failure| {
            if !exchange.printed().is_empty() {
                log(system, exchange.printed());
            }
            match failure {
                None => obey(system, exchange, |delay| *booted + ticks::duration(ticks + u64::from(delay))),
                Some(what) => system.fail(format!("{name} on mote {id} {} {}", what.to_string_lossy(), reason.place())),
            }
        });
    }

    fn handle_packet(&mut self, system: &mut System, reason: Reason, packet: &Packet) {
        self.handle(system, reason, |exchange| exchange.packet = Message::new(packet));
    }
}

/// `time_in` gives the time that is so many ticks from now.
fn obey(system: &mut System, exchange: &Exchange, time_in: impl Fn(u32) -> Nanos) {
    let Exchange { asked, radio, serial, .. } = exchange;
    exchange.posted().iter().for_each(|&task| system.post(task));
    if exchange.refused > 0 {
        system.count_refused(exchange.refused);
    }
    if asked & exchange::SET_ALARM != 0 {
        match u32::try_from(exchange.alarm) {
            Ok(delay) => system.start_at(ALARM, time_in(delay)),
            Err(_) => system.stop_timer(ALARM),
        }
    }
    if asked & exchange::READ != 0 {
        system.read();
    }
    if asked & exchange::SET_LEDS != 0 {
        system.set_leds(exchange.leds);
    }
    if asked & exchange::SET_WAKE_UP_INTERVAL != 0 {
        system.set_wake_up_interval(exchange.wake_up_interval);
    }

    // A handler can send and then stop a device, but not the other way round.
    if radio.asked & exchange::SEND != 0 {
        system.send_with(radio.packet.packet(), radio.packet.header());
    }
    if radio.asked & exchange::START != 0 {
        system.start_radio();
    }
    if radio.asked & exchange::STOP != 0 {
        system.stop_radio();
    }
    if serial.asked & exchange::SEND != 0 {
        system.serial_send(serial.packet.packet());
    }
    if serial.asked & exchange::START != 0 {
        system.start_serial();
    }
    if serial.asked & exchange::STOP != 0 {
        system.stop_serial();
    }
}

/// Control characters are spelled out, so that a program's text stays text on a terminal.
fn log(system: &System, printed: &[u8]) {
    for line in String::from_utf8_lossy(printed).lines() {
        let mut text = String::new();
        for letter in line.chars() {
            if letter.is_control() && letter != '\t' { text.extend(letter.escape_default()) } else { text.push(letter) }
        }
        tracing::info!("{} mote {}: {text}", system.now(), system.id());
    }
}

impl Application for Program {
    fn boot(&mut self, system: &mut System) {
        let id = system.id();
        if id >= BROADCAST {
            return system.fail(format!("{} cannot have the id {id}: a nesC mote's is under {BROADCAST}", self.name));
        }
        self.booted = system.now();
        let seed = system.random_seed();
        self.handle(system, Reason::Boot, |exchange| (exchange.value, exchange.seed) = (id as u16, seed));
    }

    fn timer_fired(&mut self, system: &mut System, _: u8) {
        self.handle(system, Reason::Alarm, |_| {});
    }

    fn task(&mut self, system: &mut System, task: u8) {
        self.handle(system, Reason::Task, |exchange| exchange.value = task.into());
    }

    fn radio_started(&mut self, system: &mut System) {
        self.handle(system, Reason::RadioStarted, |_| {});
    }

    fn radio_stopped(&mut self, system: &mut System) {
        self.handle(system, Reason::RadioStopped, |_| {});
    }

    fn receive(&mut self, system: &mut System, packet: Packet) {
        self.handle_packet(system, Reason::RadioReceived, &packet);
    }

    fn snoop(&mut self, system: &mut System, packet: Packet) {
        self.handle_packet(system, Reason::RadioSnooped, &packet);
    }

    // The platform sends only when the device can, so neither kind of send-done has an error.
    fn send_done(&mut self, system: &mut System, packet: Packet, _: Result<(), SendError>) {
        self.handle(system, Reason::RadioSent, |exchange| exchange.value = (packet.link.ack == Ack::Received).into());
    }

    fn read_done(&mut self, system: &mut System, value: u16) {
        self.handle(system, Reason::ReadDone, |exchange| exchange.value = value);
    }

    fn serial_started(&mut self, system: &mut System) {
        self.handle(system, Reason::SerialStarted, |_| {});
    }

    fn serial_stopped(&mut self, system: &mut System) {
        self.handle(system, Reason::SerialStopped, |_| {});
    }

    fn serial_receive(&mut self, system: &mut System, packet: Packet) {
        self.handle_packet(system, Reason::SerialReceived, &packet);
    }

    fn serial_send_done(&mut self, system: &mut System, _: Packet, _: Result<(), SendError>) {
        self.handle(system, Reason::SerialSent, |exchange| exchange.value = 0);
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Program")
            .field("name", &self.name)
            .field("bytes", &self.instance.memory_size())
            .finish()
    }
}
