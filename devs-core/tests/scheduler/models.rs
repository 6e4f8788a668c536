//! Small models that many tests share.

use devs_core::prelude::*;
use devs_core::{Event, EventKind, Observer};

/// Sends `value` every `period`, and resumes on input.
#[atomic(states(Tick = self.period), in(poke), out(value: u32))]
#[derive(Clone, Debug)]
pub struct Ticker {
    pub period: f64,
    pub value: u32,
    pub fired: Vec<f64>,
    pub elapsed: Vec<f64>,
}

pub fn ticker(period: f64, value: u32) -> Ticker {
    Ticker { period, value, fired: Vec::new(), elapsed: Vec::new() }
}

impl Behavior for Ticker {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.value.send(self.value);
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.fired.push(cx.now());
        Next::enter(TickerState::Tick)
    }

    fn external(&mut self, cx: Context<Self>, _: &mut Self::Inputs) -> Next<Self> {
        self.elapsed.push(cx.elapsed());
        Next::resume()
    }
}

/// Keeps each bag that it gets.
#[atomic(states(Listen = INF), in(value: T))]
#[derive(Clone, Debug)]
pub struct Log<T = u32> {
    pub bags: Vec<(f64, Vec<T>)>,
}

pub fn log<T>() -> Log<T> {
    Log { bags: Vec::new() }
}

impl<T> Behavior for Log<T> {
    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.bags.push((cx.now(), input.value.drain().collect()));
        Next::resume()
    }
}

/// Writes each event as a line.
#[derive(Clone, Default)]
pub struct Lines(pub Vec<String>);

impl<T: Time> Observer<T> for Lines {
    fn observe(&mut self, event: &Event<'_, T>) {
        let what = match event.kind {
            EventKind::Start { state, deadline, .. } => format!("starts in {state} until {deadline}"),
            EventKind::End => "ends".into(),
            EventKind::Output { port, message, .. } => format!("sends {port} {message:?}"),
            EventKind::Input { port, message, .. } => format!("gets {port} {message:?}"),
            EventKind::Ignored { port, message, .. } => format!("ignores {port} {message:?}"),
            EventKind::Discarded { port, message, .. } => format!("misses {port} {message:?}"),
            EventKind::Delayed { port, message, arrival, .. } => format!("awaits {port} {message:?} at {arrival}"),
            EventKind::Transition { kind, to, deadline, .. } => format!("{kind:?} to {to} until {deadline}"),
            other => panic!("unexpected {other:?}"),
        };
        self.0.push(format!("{} {}: {what}", event.time, event.path));
    }
}

impl Lines {
    pub fn with(&self, word: &str) -> Vec<&str> {
        self.0.iter().map(String::as_str).filter(|line| line.contains(word)).collect()
    }
}

/// Passes a token on after `delay`.
#[atomic(states(Idle = INF, Pass = self.delay), in(token: u32), out(token: u32))]
#[derive(Clone, Default)]
pub struct Relay {
    pub delay: f64,
    pub token: u32,
    pub passed: u32,
}

impl Behavior for Relay {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.token.send(self.token);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.passed += 1;
        Next::enter(RelayState::Idle)
    }

    fn external(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.token = *input.token.last().unwrap();
        Next::enter(RelayState::Pass)
    }
}

coupled! {
    pub struct Chain { pub relays: Vec<Relay>, #[param] pub closed: bool }
    in(token: u32);
    self.token -> relays[0].token;
    for i in 0..self.relays.len() {
        if i + 1 < self.relays.len() { relays[i].token -> relays[i + 1].token; }
        else if self.closed { relays[i].token -> relays[0].token; }
    }
}

/// A chain whose first relay gets a token at time 1.
pub fn chain(len: usize, delay: f64, closed: bool) -> Simulation<Chain> {
    let mut sim = Simulation::new(Chain { relays: vec![Relay { delay, ..Relay::default() }; len], closed });
    sim.schedule(1.0, |input| input.token.send(0)).unwrap();
    sim
}

pub fn run<M: Model<Time = f64>>(model: M, end: f64) -> M {
    let mut sim = Simulation::new(model);
    sim.run_until(end).unwrap();
    sim.into_parts().0
}

pub fn values(logs: &[Log]) -> Vec<Vec<u32>> {
    logs.iter().map(|log| log.bags.iter().flat_map(|(_, bag)| bag.clone()).collect()).collect()
}
