//! A random network with whole-number delays, and so many ties, in which every model digests the order of all its input.

use std::error::Error;

use devs_core::partition::{Partitioned, Partitions};
use devs_core::{Detail, Event, EventKind, Observer, prelude::*, random::Random};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Hop {
    pub to: usize,
    pub delay: f64,
    pub word: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Flaw {
    Fails,
    SendsTooSoon,
    SendsNowhere,
    Spins,
    Panics,
}

#[atomic(states(Wait = _), in(word: u64), out(hop: Hop, note: u64), watch(heard))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Core {
    random: Random,
    len: usize,
    pub digest: u64,
    heard: u32,
    flaw: Option<(f64, Flaw)>,
}

impl Core {
    fn shows(&self, flaw: Flaw, now: f64) -> bool {
        self.flaw.is_some_and(|(from, own)| own == flaw && now >= from)
    }

    fn next(&mut self, now: f64) -> Next<Self> {
        assert!(!self.shows(Flaw::Panics, now), "a flaw");
        self.digest = Random::derive_seed(self.digest, now as u64);
        match self.random.below(6) {
            _ if self.shows(Flaw::Fails, now) => Next::fail("a flaw"),
            _ if self.shows(Flaw::Spins, now) => Next::hold(CoreState::Wait, 0.0),
            wait => Next::hold(CoreState::Wait, wait as f64),
        }
    }
}

impl Behavior for Core {
    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        self.next(cx.now())
    }

    fn output(&self, cx: Context<Self>, outputs: &mut Self::Outputs) {
        let mut random = Random::new(self.digest, 0);
        for _ in 0..random.below(3) {
            let to = if self.shows(Flaw::SendsNowhere, cx.now()) { 99 } else { random.below(self.len) };
            let delay = if self.shows(Flaw::SendsTooSoon, cx.now()) { 1 } else { 2 + random.below(3) };
            outputs.hop.send(Hop { to, delay: delay as f64, word: random.below(1000) as u64 });
        }
        if random.chance(0.4) {
            outputs.note.send(self.digest % 1000);
        }
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.next(cx.now())
    }

    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        for word in inputs.word.drain() {
            (self.digest, self.heard) = (Random::derive_seed(self.digest, word), self.heard + 1);
        }
        if self.random.chance(0.5) { Next::resume() } else { self.next(cx.now()) }
    }
}

coupled! {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Cell { front: Core, back: Core }
    in(word: u64);
    out(hop: Hop, note: u64);
    self.word -> front.word;
    front.note -> back.word;
    back.note.after(1.0) -> front.word;
    front.hop -> self.hop;
    back.note -> self.note;
}

/// The same couplings with the attribute and without it.
macro_rules! net {
    ($name:ident, $(#[$attribute:meta])? $list:ty) => {
        coupled! {
            #[derive(Clone, Serialize, Deserialize)]
            pub struct $name {
                pub first: Core,
                $(#[$attribute])? pub cells: $list,
                pub last: Core,
                #[param] edges: Vec<(usize, usize)>,
                #[param] pub lookahead: f64,
            }
            in(hop: Hop, word: u64);
            out(note: u64, late: u64);
            watch(heard = self.last.heard);
            self.hop -> cells[|hop| hop.to].word.map(|hop| hop.word);
            self.hop.after_with(|hop| hop.delay) -> cells[|hop| hop.to / 2].word.map(|hop| hop.word + 1);
            self.word -> first.word;
            self.word.after(1.0) -> last.word;
            first.hop.after_with(|hop| hop.delay) -> cells[|hop| hop.to].word.map(|hop| hop.word);
            first.note -> last.word;
            first.note -> self.note;
            last.note.after(1.0) -> first.word;
            last.note -> self.note;
            for i in 0..self.cells.len() {
                cells[i].hop.after_with(|hop| hop.delay) -> cells[|hop| hop.to].word.map(|hop| hop.word);
                cells[i].note.after(2.0) -> last.word;
                cells[i].note -> self.note;
                cells[i].note.after(1.0) -> self.note;
                cells[i].hop.after_with(|hop| hop.delay - 2.0 + 1.0) -> self.late.map(|hop| hop.word);
            }
            for &(from, to) in &self.edges { cells[from].note.after(3.0) -> cells[to].word; }
        }

        impl $name {
            pub fn simulation(case: &Case) -> Result<Simulation<Self>, Box<dyn Error + Send + Sync>> {
                let (len, mut random) = (case.len(), Random::new(case.seed, 1000));
                let cell = |index: usize| Cell { front: case.core(2 * index), back: case.core(2 * index + 1) };
                let edges = (0..len).map(|_| (random.below(len), random.below(len))).collect();
                let (first, last) = (case.core(2 * len), case.core(2 * len + 1));
                let mut simulation = Simulation::new(Self { first, cells: List::of(len, cell), last, edges, lookahead: 2.0 });
                simulation.set_zero_time_limit(200);
                for word in 0..20 {
                    let hop = Hop { to: random.below(len), delay: random.below(3) as f64, word };
                    simulation.schedule(random.below(40) as f64, |inputs| (inputs.hop.send(hop), inputs.word.send(word)).0)?;
                }
                Ok(simulation)
            }

            pub fn state(&self) -> String {
                format!("{:?}", (&self.first, &self.cells[..], &self.last))
            }
        }
    };
}

net!(Net, #[partitioned(lookahead = self.lookahead)] Partitioned<Cell>);
net!(Plain, Vec<Cell>);

trait List {
    fn of(len: usize, make: impl Fn(usize) -> Cell) -> Self;
}

impl List for Vec<Cell> {
    fn of(len: usize, make: impl Fn(usize) -> Cell) -> Self {
        (0..len).map(make).collect()
    }
}

impl List for Partitioned<Cell> {
    fn of(len: usize, make: impl Fn(usize) -> Cell) -> Self {
        Self::new(len, make)
    }
}

#[derive(Debug, Default)]
pub struct Case {
    pub seed: u64,
    /// From this time on, a third of the cores have one of these flaws each.
    pub flaws: Option<(f64, &'static [Flaw])>,
}

impl Case {
    pub fn sound(seed: u64) -> Self {
        Self { seed, flaws: None }
    }

    fn len(&self) -> usize {
        1 + self.seed as usize % 11
    }

    fn core(&self, number: usize) -> Core {
        let mut random = Random::new(self.seed, number as u64);
        let flaw = self.flaws.filter(|_| random.chance(0.35)).map(|(from, all)| (from, all[random.below(all.len())]));
        Core { digest: random.below(1 << 30) as u64, random, len: self.len(), heard: 0, flaw }
    }
}

/// Each event's time, path and kind, and apart from that its step.
#[derive(Debug, Default, PartialEq)]
pub struct Events(pub Vec<(String, u64)>);

impl Observer for Events {
    fn observe(&mut self, event: &Event<'_>) {
        if !matches!(event.kind, EventKind::Links(_)) {
            self.0.push((format!("{} {:?} {} {:?}", event.time, event.path, event.model, event.kind), event.step));
        }
    }

    fn wants(&self, detail: Detail) -> bool {
        detail == Detail::Values
    }
}

/// All that a user can see of a run.
#[derive(Debug, PartialEq)]
pub struct Seen {
    pub events: Events,
    pub outputs: Vec<String>,
    pub end: Result<String, String>,
}

/// The number of partitions, and whether the members are dealt out in turn.
pub const WAYS: [(usize, bool); 5] = [(2, false), (3, false), (5, false), (2, true), (5, true)];

pub fn partitions<'a>((count, in_turn): (usize, bool)) -> Partitions<'a, Net> {
    let partitions = Partitions::new(count);
    if in_turn { partitions.placement(|index, _, count| (index + 1) % count) } else { partitions }
}

pub fn split(case: &Case, way: (usize, bool), end: f64) -> Seen {
    let (mut events, mut outputs) = (Events::default(), Vec::new());
    let on_output = |time, sent: &mut NetOutputs| outputs.push(format!("{time} {:?} {:?}", sent.note, sent.late));
    let run = partitions(way).observer(&mut events).on_output(on_output).run_until(end, || Net::simulation(case));
    Seen { events, outputs, end: run.map(|(run, _)| run.model().state()).map_err(|error| error.to_string()) }
}

pub fn plain(case: &Case, end: f64) -> Seen {
    let mut outputs = Vec::new();
    let mut run = match Plain::simulation(case) {
        Ok(run) => run.with_observer(Events::default()),
        Err(error) => return Seen { events: Events::default(), outputs, end: Err(error.to_string()) },
    };
    let stop = run.run_until_with(end, |time, sent| outputs.push(format!("{time} {:?} {:?}", sent.note, sent.late)));
    let (model, mut events) = run.into_parts();
    events.0.iter_mut().for_each(|(text, _)| *text = text.replace("Plain", "Net"));
    Seen {
        events,
        outputs,
        end: stop.map(|_| model.state()).map_err(|error| error.to_string().replace("Plain", "Net")),
    }
}

pub fn scramble(cell: &mut Editor<'_, Cell>) {
    cell.front.edit(|core| core.digest = 7);
}
