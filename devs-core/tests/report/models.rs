//! Models whose runs are easy to work out by hand.

use std::fmt;

use devs_core::prelude::*;

#[derive(Clone, Debug)]
pub struct Job {
    pub id: usize,
    pub size: f64,
}

/// Sends job `n` at time `n + 1`. Sizes go round 0.5, 1.25 and 1.5.
#[atomic(states(Open = 1.0), out(job: Job))]
#[derive(Default)]
pub struct Door {
    sent: usize,
}

#[behavior]
impl Door {
    #[output(Open => job)]
    fn job(&self) -> Job {
        Job { id: self.sent, size: [0.5, 1.25, 1.5][self.sent % 3] }
    }

    #[internal(Open => Open)]
    fn count(&mut self) {
        self.sent += 1;
    }
}

#[atomic(states(Idle = INF, Busy = self.size), in(job: Job), out(done: f64))]
#[derive(Clone, Default)]
pub struct Worker {
    size: f64,
}

#[behavior]
impl Worker {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: Job) {
        self.size = job.size;
    }

    #[output(Busy => done)]
    fn size(&self) -> f64 {
        self.size
    }

    #[internal(Busy => Idle)]
    fn rest();
}

coupled! {
    pub struct Hall {
        workers: Vec<Worker>,
    }
    in(job: Job);
    out(done: f64);
    self.job -> workers[|job| self.workers.len() - 1 - job.id % self.workers.len()].job;
    for i in 0..self.workers.len() { workers[i].done -> self.done; }
}

coupled! {
    pub struct Shop {
        door: Door,
        hall: Hall,
    }
    out(done: f64);
    door.job -> hall.job;
    hall.done -> self.done;
}

/// Jobs go round the workers from the last to the first.
pub fn shop(workers: usize) -> Shop {
    Shop { door: Door::default(), hall: Hall { workers: vec![Worker::default(); workers] } }
}

coupled! {
    pub struct Tree {
        door: Door,
        pub branches: Vec<Tree>,
    }
    out(job: Job);
    door.job -> self.job;
    for i in 0..self.branches.len() { branches[i].job.filter(|job| job.id == 0) -> self.job; }
}

pub fn tree(depth: usize, branches: usize) -> Tree {
    let count = if depth == 0 { 0 } else { branches };
    Tree { door: Door::default(), branches: (0..count).map(|_| tree(depth - 1, branches)).collect() }
}

coupled! {
    pub struct Shift {
        door: Door,
        temporary: Lifetime<Worker>,
    }
    door.job -> temporary.job;
}

/// The worker is there from 1.5 until 4.75.
pub fn shift() -> Shift {
    Shift { door: Door::default(), temporary: Lifetime::new(Worker::default(), 1.5, 4.75) }
}

/// A message whose `Debug` form is exactly its text.
pub struct Verbatim(String);

impl fmt::Debug for Verbatim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Says one of its lines each second.
#[atomic(states(Talking = if self.lines.is_empty() { INF } else { 1.0 }), out(say: Verbatim))]
pub struct Speaker {
    lines: Vec<String>,
}

#[behavior]
impl Speaker {
    #[output(Talking => say)]
    fn say(&self) -> Verbatim {
        Verbatim(self.lines[0].clone())
    }

    #[internal(Talking => Talking)]
    fn next(&mut self) {
        self.lines.remove(0);
    }
}

coupled! {
    pub struct Stage {
        speaker: Speaker,
    }
    out(said: Verbatim);
    speaker.say -> self.said;
}

pub fn stage(lines: &[&str]) -> Stage {
    Stage { speaker: Speaker { lines: lines.iter().map(ToString::to_string).collect() } }
}

/// Text that would do something if a page took it for markup.
pub const MARKUP: [&str; 5] = [
    "</script><script>document.body.dataset.injected = 1</script>",
    "<!--<script>",
    "<img class=injected src=x onerror=\"document.body.dataset.injected = 1\">",
    "\"'&amp; ${1} \\u003c \0 \u{2028} __proto__",
    "</style></title></svg><b class=injected>",
];
