//! One server written as `#[behavior]` rules and as a `Behavior` impl. An item is one job offered to it.

use devs_core::prelude::*;
use divan::Bencher;
use divan::counter::ItemsCount;

const JOBS: u32 = 100_000;
const ROOM: u32 = 3;

#[atomic(states(Wait = 1.0), out(job: u32))]
#[derive(Default)]
struct Source {
    sent: u32,
}

impl Behavior for Source {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.job.send(self.sent);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.sent += 1;
        Next::enter(SourceState::Wait)
    }
}

/// The work of both servers. Spells of short and of long jobs bring every rule into play.
#[derive(Debug, Default, PartialEq)]
struct Line {
    waiting: u32,
    served: u32,
    refused: u32,
    latest: u32,
}

impl Line {
    fn service(&self) -> f64 {
        if self.latest % 32 < 16 { 0.5 } else { 2.0 }
    }

    fn join(&mut self, job: u32) {
        self.waiting += 1;
        self.latest = job;
    }

    fn leave(&mut self) {
        self.waiting -= 1;
        self.served += 1;
    }
}

#[atomic(states(Idle = INF, Busy = self.line.service()), in(job: u32), out(done: u32))]
#[derive(Default)]
struct Ruled {
    line: Line,
}

#[behavior]
impl Ruled {
    #[external(Idle, job => Busy)]
    fn start(&mut self, job: u32) {
        self.line.join(job);
    }

    #[external(Busy, job if self.line.waiting < ROOM => resume)]
    fn wait(&mut self, job: u32) {
        self.line.join(job);
    }

    #[external(Busy, job => resume)]
    fn refuse(&mut self) {
        self.line.refused += 1;
    }

    #[output(Busy => done)]
    fn done(&self) -> u32 {
        self.line.served
    }

    #[internal(Busy if self.line.waiting > 1 => Busy)]
    fn serve_next(&mut self) {
        self.line.leave();
    }

    #[internal(Busy => Idle)]
    fn rest(&mut self) {
        self.line.leave();
    }
}

#[atomic(states(Idle = INF, Busy = self.line.service()), in(job: u32), out(done: u32))]
#[derive(Default)]
struct Written {
    line: Line,
}

impl Behavior for Written {
    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        for &job in inputs.job.iter() {
            if self.line.waiting < ROOM { self.line.join(job) } else { self.line.refused += 1 }
        }
        if cx.state() == WrittenState::Idle { Next::enter(WrittenState::Busy) } else { Next::resume() }
    }

    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.done.send(self.line.served);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.line.leave();
        Next::enter(if self.line.waiting > 0 { WrittenState::Busy } else { WrittenState::Idle })
    }
}

coupled! {
    #[derive(Default)]
    struct WithRules { source: Source, server: Ruled }
    out(done: u32);
    source.job -> server.job;
    server.done -> self.done;
}

coupled! {
    #[derive(Default)]
    struct WithImpl { source: Source, server: Written }
    out(done: u32);
    source.job -> server.job;
    server.done -> self.done;
}

fn run<M: Model<Time = f64> + Default>() -> M {
    let mut simulation = Simulation::new(M::default());
    simulation.run_until(divan::black_box(JOBS).into()).unwrap();
    simulation.into_parts().0
}

#[divan::bench]
fn rules(bencher: Bencher) {
    bencher.counter(ItemsCount::new(JOBS)).bench_local(run::<WithRules>);
}

#[divan::bench]
fn written_out(bencher: Bencher) {
    bencher.counter(ItemsCount::new(JOBS)).bench_local(run::<WithImpl>);
}

fn main() {
    let line = run::<WithRules>().server.line;
    assert_eq!(line, run::<WithImpl>().server.line, "the two servers must do the same work");
    assert!(line.served > 0 && line.refused > 0, "{line:?}");
    divan::main();
}
