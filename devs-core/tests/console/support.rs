//! A small model, a fake clock, and ways to hold a session.

use std::cell::Cell;
use std::io::Cursor;
use std::time::Duration;

use devs_core::console::{Console, Error};
use devs_core::realtime::{Clock, Pacer};
use devs_core::{Observer, prelude::*};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

#[atomic(states(Idle = INF, Busy = 2.0), in(job: u32), out(done: u32))]
#[derive(Default, Serialize, Deserialize)]
pub struct Server {
    pub job: u32,
}

impl Behavior for Server {
    fn external(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.job = input.job.drain().sum();
        Next::enter(ServerState::Busy)
    }

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.done.send(self.job + 1);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        if self.job == 13 { Next::fail("unlucky job") } else { Next::enter(ServerState::Idle) }
    }
}

coupled! {
    #[derive(Default, Serialize, Deserialize)]
    pub struct Line {
        pub servers: [Server; 2],
    }
    in(job: u32);
    out(done: u32);
    self.job -> servers[0].job;
    servers[0].done -> servers[1].job;
    servers[1].done -> self.done;
}

#[atomic(states(Wait = 1.0), in(add: u64), out(count: u64))]
#[derive(Default, Serialize, Deserialize)]
pub struct Counter {
    pub count: u64,
}

#[behavior]
impl Counter {
    #[output(Wait => count)]
    fn tell(&self) -> u64 {
        self.count
    }

    #[internal(Wait => Wait)]
    fn tick(&mut self) {
        self.count += 1;
    }

    #[external(Wait, add => resume)]
    fn add(&mut self, amount: u64) {
        self.count += amount;
    }
}

pub fn line() -> Simulation<Line> {
    Simulation::new(Line::default())
}

pub fn counter() -> Simulation<Counter> {
    Simulation::new(Counter::default())
}

/// Skips ahead instead of sleeping.
pub struct FakeClock<'a>(pub &'a Cell<Duration>);

impl Clock for FakeClock<'_> {
    fn now(&mut self) -> Duration {
        self.0.get()
    }

    fn sleep_until(&mut self, deadline: Option<Duration>) {
        self.0.set(deadline.expect("the console never sleeps for ever"));
    }
}

/// What a session left behind.
pub struct Ended {
    pub replies: String,
    pub result: Result<(), Error<f64>>,
    pub seconds: f64,
}

pub fn session<M, O>(console: Console<'_, M, O>, simulation: &mut Simulation<M, O>, script: impl AsRef<[u8]>) -> Ended
where
    M: Model<Time = f64, Inputs: Serialize + DeserializeOwned>,
    O: Observer,
{
    let (wall, mut replies) = (Cell::new(Duration::ZERO), Vec::new());
    let console = console.pacer(Pacer::new(FakeClock(&wall), 0.0).unwrap());
    let result = console.script(Cursor::new(script.as_ref().to_vec())).replies(&mut replies).run(simulation);
    Ended { replies: String::from_utf8(replies).unwrap(), result, seconds: wall.get().as_secs_f64() }
}

pub fn replies<M, O>(simulation: &mut Simulation<M, O>, script: &str) -> String
where
    M: Model<Time = f64, Inputs: Serialize + DeserializeOwned>,
    O: Observer,
{
    session(Console::new(), simulation, script).replies
}

/// Checks a transcript, in which the lines that begin with `> ` are the script and the others are its replies.
#[track_caller]
pub fn transcript<M, O>(simulation: &mut Simulation<M, O>, text: &str)
where
    M: Model<Time = f64, Inputs: Serialize + DeserializeOwned>,
    O: Observer,
{
    let lines = text.lines().filter_map(|line| line.strip_prefix("        "));
    let (script, expected): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with("> "));
    let script = Vec::from_iter(script.iter().map(|line| &line[2..])).join("\n");
    let (found, expected) = (replies(simulation, &script), expected.join("\n") + "\n");
    assert!(found == expected, "found:\n{found}\nexpected:\n{expected}");
}
