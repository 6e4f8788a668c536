//! An application that does what a test tells it, and notes what happens to it.

use devs_core::prelude::*;
use wsn::{Address, Application, DutyCycle, Mote, Network, Packet, Payload, Position, SendError, Settings, System};

type Action = Box<dyn Fn(&mut System)>;

/// The timer of the first action. Those below are free for tests.
const SCRIPT: u8 = 100;

#[derive(Default)]
pub struct Probe {
    actions: Vec<(u32, Action)>,
    notes: Vec<(Nanos, String)>,
}

impl Probe {
    /// One that turns its radio on at once.
    pub fn listening() -> Self {
        Self::default().at(0, System::start_radio)
    }

    /// Runs `action` this long after boot has ended. What it asks for begins 100 microseconds past the millisecond.
    pub fn at(mut self, milliseconds: u32, action: impl Fn(&mut System) + 'static) -> Self {
        self.actions.push((milliseconds, Box::new(action)));
        self
    }

    /// Broadcasts a full frame, `microseconds` later than an action would.
    pub fn sending(self, milliseconds: u32, microseconds: u32) -> Self {
        self.at(milliseconds, move |system| {
            system.spend(microseconds);
            system.send(full(wsn::BROADCAST));
        })
    }

    fn note(&mut self, system: &System, text: String) {
        self.notes.push((system.now(), text));
    }
}

impl Application for Probe {
    fn boot(&mut self, system: &mut System) {
        (SCRIPT..).zip(&self.actions).for_each(|(timer, (at, _))| system.start_one_shot(timer, *at));
    }

    fn timer_fired(&mut self, system: &mut System, timer: u8) {
        match timer.checked_sub(SCRIPT) {
            Some(action) => self.actions[usize::from(action)].1(system),
            None => self.note(system, format!("timer {timer}")),
        }
    }

    fn task(&mut self, system: &mut System, task: u8) {
        self.note(system, format!("task {task}"));
    }

    fn radio_started(&mut self, system: &mut System) {
        self.note(system, "radio on".into());
    }

    fn radio_stopped(&mut self, system: &mut System) {
        self.note(system, "radio off".into());
    }

    fn receive(&mut self, system: &mut System, packet: Packet) {
        self.note(system, format!("receive {}", packet.source));
    }

    fn snoop(&mut self, system: &mut System, packet: Packet) {
        self.note(system, format!("snoop {}", packet.source));
    }

    fn send_done(&mut self, system: &mut System, _: Packet, result: Result<(), SendError>) {
        self.note(system, format!("sent {result:?}"));
    }

    fn read_done(&mut self, system: &mut System, value: u16) {
        self.note(system, format!("read {value}"));
    }

    fn serial_started(&mut self, system: &mut System) {
        self.note(system, "serial on".into());
    }

    fn serial_stopped(&mut self, system: &mut System) {
        self.note(system, "serial off".into());
    }

    fn serial_receive(&mut self, system: &mut System, packet: Packet) {
        self.note(system, format!("serial receive {}", packet.kind));
    }

    fn serial_send_done(&mut self, system: &mut System, _: Packet, result: Result<(), SendError>) {
        self.note(system, format!("serial sent {result:?}"));
    }
}

pub fn full(destination: Address) -> Packet {
    Packet::new(destination, 1, Payload::new([7; 28]))
}

pub fn duty_cycle(share: f64) -> Settings {
    let mut settings = Settings::default();
    settings.duty_cycle = DutyCycle::new(share).unwrap();
    settings
}

/// Motes with ids from 1 along a line, after one second.
pub fn line<const N: usize>(motes: [(f64, Probe, Settings); N]) -> Simulation<Network<Mote<Probe>>> {
    let place = |((x, probe, settings), id)| (Position([x, 0.0, 0.0]), Mote::new(id, probe, settings));
    let mut simulation = Simulation::new(Network::new(motes.into_iter().zip(1..).map(place)));
    simulation.run_until(Nanos::from_secs(1)).unwrap();
    simulation
}

/// The notes that begin with `prefix`, each after its time in microseconds.
pub fn notes(mote: &Mote<Probe>, prefix: &str) -> Vec<String> {
    let notes = mote.application().notes.iter().filter(|(_, text)| text.starts_with(prefix));
    notes.map(|(at, text)| format!("{} {text}", at.as_nanos() as f64 / 1e3)).collect()
}
