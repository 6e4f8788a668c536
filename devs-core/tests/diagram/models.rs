//! Models that use every part of the language that a diagram shows.

use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = self.service, Reset = 0), in(job: u32, stop), out(done: u32))]
pub struct Server {
    service: f64,
    healthy: bool,
    job: u32,
}

#[behavior]
impl Server {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[external(Busy | Reset, job => resume)]
    fn refuse();

    #[external(_, stop)]
    fn decide(&mut self) -> Next<Self> {
        Next::enter(ServerState::Idle)
    }

    #[output(Busy if self.healthy => done)]
    fn emit(&self) -> u32 {
        self.job
    }

    #[internal(Busy if self.healthy => Idle)]
    fn rest();

    #[internal(Busy => Reset)]
    fn fail();

    #[internal(Reset => Idle)]
    fn recover();

    #[confluent(Busy, job => Busy)]
    fn take_next(&mut self, job: u32) {
        self.job = job;
    }
}

/// Its behaviour is not a table.
#[atomic(states(Watch = INF), in(done: u32), out(hire: usize))]
pub struct Manager;

impl Behavior for Manager {}

coupled! {
    pub struct Ring<M: Model<Time = f64>, const N: usize> {
        members: [M; N],
    }
}

coupled! {
    pub struct Pair<A: Model<Time = f64>, B: Model<Time = f64>> {
        first: A,
        second: B,
    }
}

coupled! {
    pub struct Line {
        stages: [Server; 100],
    }
    in(job: u32);
    out(done: u32);
    self.job -> stages[0].job;
    for i in 0..99 { stages[i].done -> stages[i + 1].job; }
    stages[99].done -> self.done;
}

coupled! {
    pub struct Plant {
        lines: Vec<Line>,
        spare: Option<Line>,
        manager: Manager,
    }
    in(order: u32);
    out(shipped: u64);
    change(hire: usize);
    self.order -> lines[|job| *job as usize % 2].job;
    self.order.filter(|job| *job > 9) -> spare.job;
    for i in 0..self.lines.len() { lines[i].done -> manager.done; }
    spare.done.map(u64::from) -> self.shipped;
    manager.hire -> self.hire;
}

impl Plant {
    fn hire(plant: &mut Editor<'_, Self>, _: usize) {
        plant.lines.pop();
    }
}

coupled! {
    pub struct Tree {
        leaf: Server,
        branches: Vec<Tree>,
    }
    in(job: u32);
    self.job -> leaf.job;
    for i in 0..self.branches.len() { leaf.done -> branches[i].job; }
}

/// Its names are keywords of DOT or Mermaid, and its guards hold their syntax.
#[atomic(states(End = INF, Größe = 1.0), in(end: Vec<&'static str>, node), out(subgraph))]
pub struct Graph {
    text: &'static str,
}

#[behavior]
impl Graph {
    #[external(End, end if self.text == "<b>&lt;\\N" => Größe)]
    fn click();

    #[external(End, node if self.text == "\"]; a -> b | %%{x}%% #35;" => End)]
    fn _style_();

    #[internal(Größe if self.text == "`**a**` $$x$$ fa:fa-car" => End)]
    fn class();

    #[internal(Größe if self.text == "direction TB" => End)]
    fn default();

    #[internal(Größe => End)]
    fn edge();
}

coupled! {
    pub struct Awkward {
        graph: Graph,
    }
    in(end: Vec<&'static str>);
    self.end -> graph.end;
}
