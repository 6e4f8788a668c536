//! The processor: it runs the application's handlers one at a time, and sleeps between them.

use std::sync::Arc;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::timers::TimerCommand;
use super::transceiver::Switch;
use crate::{Application, BROADCAST, Packet, SendError, System};

/// With this many events waiting, further packets are dropped and counted.
const BACKLOG: usize = 64;

/// A reason to run a handler.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Event {
    Boot,
    Timer(u8),
    Task(u8),
    RadioSwitched(bool),
    Frame(Arc<Packet>),
    SendDone(Arc<Packet>, Result<(), SendError>),
    ReadDone(u16),
    SerialSwitched(bool),
    SerialPacket(Arc<Packet>),
    SerialSendDone(Arc<Packet>, Result<(), SendError>),
}

#[atomic(
    time = Nanos,
    states(Booting = self.boot_delay, Running = self.system.cost, Asleep = INF),
    in(interrupt: Event),
    out(
        timer: TimerCommand,
        radio_switch: Switch,
        radio_send: Arc<Packet>,
        serial_switch: bool,
        serial_send: Arc<Packet>,
        read,
        leds: u8,
    ),
)]
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Processor<A: Application> {
    pub application: A,
    pub system: System,
    pub booted: Option<Nanos>,
    /// What the LEDs were last told.
    lit: u8,
    #[serde(default)]
    boot_delay: Nanos,
}

#[behavior]
impl<A: Application> Processor<A> {
    #[internal(Booting)]
    fn boot(&mut self, cx: Context<Self>) -> Next<Self> {
        self.booted = Some(cx.now());
        self.run(Event::Boot, cx.now());
        self.running()
    }

    #[external(Asleep, interrupt)]
    fn wake(&mut self, cx: Context<Self>, events: &mut Bag<Event, 1>) -> Next<Self> {
        // One frame is by far the commonest reason to wake, and it has no need of the queue's memory.
        if let (1, Some(Event::Frame(_))) = (events.len(), events.first()) {
            events.drain().for_each(|event| self.run(event, cx.now()));
            return self.running();
        }
        self.queue(cx, events);
        self.run_next(cx.now())
    }

    #[external(Running, interrupt => resume)]
    fn wait(&mut self, cx: Context<Self>, events: &mut Bag<Event, 1>) {
        self.queue(cx, events);
    }

    #[internal(Running)]
    fn finish(&mut self, cx: Context<Self>) -> Next<Self> {
        self.issued();
        self.run_next(cx.now())
    }

    // The events go in first, so that a timer that fires just as it is stopped is cancelled too.
    #[confluent(Running, interrupt)]
    fn queue_and_finish(&mut self, cx: Context<Self>, events: &mut Bag<Event, 1>) -> Next<Self> {
        self.queue(cx, events);
        self.issued();
        self.run_next(cx.now())
    }

    #[output(Running => timer)]
    fn timer(&self) -> impl Iterator<Item = TimerCommand> {
        self.system.timers.iter().copied()
    }

    #[output(Running => radio_switch)]
    fn radio_switch(&self) -> impl Iterator<Item = Switch> {
        let interval = self.system.wake_up_interval.map(Switch::WakeUpInterval);
        interval.into_iter().chain(self.system.radio.switch.map(Switch::Power))
    }

    #[output(Running => radio_send)]
    fn radio_send(&self) -> Option<Arc<Packet>> {
        self.system.radio.packet.clone()
    }

    #[output(Running => serial_switch)]
    fn serial_switch(&self) -> Option<bool> {
        self.system.serial.switch
    }

    #[output(Running => serial_send)]
    fn serial_send(&self) -> Option<Arc<Packet>> {
        self.system.serial.packet.clone()
    }

    #[output(Running if self.system.read => read)]
    fn read(&self) {}

    #[output(Running if self.system.leds != self.lit => leds)]
    fn leds(&self) -> u8 {
        self.system.leds
    }
}

impl<A: Application> Processor<A> {
    pub fn new(application: A, system: System, boot_delay: Nanos) -> Self {
        Self { application, system, booted: None, lit: 0, boot_delay }
    }

    fn queue(&mut self, cx: Context<Self>, events: &mut Bag<Event, 1>) {
        let system = &mut self.system;
        for event in events.drain() {
            match event {
                Event::Timer(_) if system.events.contains(&event) => continue,
                Event::Frame(_) | Event::SerialPacket(_) if system.events.len() >= BACKLOG => {
                    system.counters.dropped += 1;
                    continue;
                }
                Event::SendDone(..) => system.counters.sent.record(cx.now() - system.send_began),
                _ => {}
            }
            system.events.push_back(event);
        }
    }

    /// Forgets the requests that have just gone out to the devices.
    fn issued(&mut self) {
        let system = &mut self.system;
        // A nesC mote has all its timers on one. If setting one of them cancelled that, another might never fire.
        for command in system.timers.drain(..).filter(|command| !matches!(command, TimerCommand::At { .. })) {
            system.events.retain(|event| *event != Event::Timer(command.timer()));
        }
        system.radio.issued();
        system.serial.issued();
        system.read = false;
        system.wake_up_interval = None;
        self.lit = system.leds;
    }

    fn run_next(&mut self, now: Nanos) -> Next<Self> {
        let Some(event) = self.system.events.pop_front() else { return Next::enter(ProcessorState::Asleep) };
        self.run(event, now);
        self.running()
    }

    /// What follows a call of `run`.
    fn running(&self) -> Next<Self> {
        match &self.system.failure {
            None => Next::enter(ProcessorState::Running),
            Some(reason) => Next::fail(reason.to_string()),
        }
    }

    fn run(&mut self, event: Event, now: Nanos) {
        let Self { application, system, .. } = self;
        system.now = now;
        system.cost = System::HANDLER_COST;
        match event {
            Event::RadioSwitched(on) => system.radio.switched(on),
            Event::SerialSwitched(on) => system.serial.switched(on),
            Event::SendDone(_, Ok(())) => system.radio.sent(),
            Event::SerialSendDone(_, Ok(())) => system.serial.sent(),
            _ => {}
        }
        match event {
            Event::Boot => application.boot(system),
            Event::Timer(timer) => application.timer_fired(system, timer),
            Event::Task(task) => application.task(system, task),
            Event::RadioSwitched(true) => application.radio_started(system),
            Event::RadioSwitched(false) => application.radio_stopped(system),
            Event::Frame(packet) if [system.id(), BROADCAST].contains(&packet.destination) => {
                application.receive(system, *packet);
            }
            Event::Frame(packet) => application.snoop(system, *packet),
            Event::SendDone(packet, result) => application.send_done(system, *packet, result),
            Event::ReadDone(value) => application.read_done(system, value),
            Event::SerialSwitched(true) => application.serial_started(system),
            Event::SerialSwitched(false) => application.serial_stopped(system),
            Event::SerialPacket(packet) => application.serial_receive(system, *packet),
            Event::SerialSendDone(packet, result) => application.serial_send_done(system, *packet, result),
        }
        system.radio.settle();
        system.serial.settle();
    }
}
