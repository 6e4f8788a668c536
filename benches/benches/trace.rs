//! What a trace costs for each event, with the run's own time included.
//!
//! The changes of watched values are written but not counted, so they add to the cost of the other events.
//! Each format is written to a file in the system's temporary directory. Arguments choose among the models and formats.

use std::time::Instant;

use devs_core::blocks::{Durations, Queue, Source, Stopwatch};
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::trace::Trace;

const JOBS: f64 = 20_000.0;
const ROUNDS: usize = 9;

#[derive(Clone, Copy, Debug)]
#[expect(dead_code, reason = "only a trace reads the fields")]
struct Job {
    id: u64,
    created: f64,
}

/// Sends a message at random times, about once a second.
#[atomic(states(Open = self.gap), out(job: M))]
struct Door<M> {
    make: fn(Job) -> M,
    sent: u64,
    gap: f64,
    random: Random,
}

#[behavior]
impl<M> Door<M> {
    #[output(Open => job)]
    fn send(&self, cx: Context<Self>) -> M {
        (self.make)(Job { id: self.sent, created: cx.now() })
    }

    #[internal(Open => Open)]
    fn wait(&mut self) {
        (self.sent, self.gap) = (self.sent + 1, 2.0 * self.random.uniform());
    }
}

#[atomic(states(Idle = INF, Busy = self.service), in(job: M), out(done: M))]
struct Desk<M> {
    job: Option<M>,
    service: f64,
    random: Random,
}

#[behavior]
impl<M: Copy> Desk<M> {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: M) {
        (self.job, self.service) = (Some(job), 0.2 * self.random.uniform());
    }

    #[output(Busy => done)]
    fn hand_over(&self) -> M {
        self.job.expect("a busy desk has a job")
    }

    #[internal(Busy => Idle)]
    fn rest();
}

coupled! {
    struct Office<M: Copy + std::fmt::Debug> { door: Door<M>, desks: [Desk<M>; 3] }
    door.job -> desks[0].job;
    for i in 1..3 { desks[i - 1].done -> desks[i].job; }
}

coupled! {
    struct CarWash { road: Source, bays: Queue, visits: Stopwatch }
    road.job -> bays.job;
    bays.done.map(|car| car.created) -> visits.since;
}

fn car_wash() -> Simulation<CarWash> {
    let road = Source::new(Durations::exponential(1.0, Random::new(0, 0)));
    let bays = Queue::new(2, Durations::uniform(1.2, 2.0, Random::new(0, 1)));
    Simulation::new(CarWash { road, bays, visits: Stopwatch::new() })
}

fn office<M: Copy + std::fmt::Debug>(make: fn(Job) -> M) -> Simulation<Office<M>> {
    let desks = [1, 2, 3].map(|seed| Desk { job: None, service: 0.0, random: Random::new(0, seed) });
    Simulation::new(Office { door: Door { make, sent: 0, gap: 1.0, random: Random::new(0, 0) }, desks })
}

fn measure<M: Model<Time = f64>>(
    name: &str,
    build: impl Fn() -> Simulation<M>,
) -> Result<(), Box<dyn std::error::Error>> {
    let mut events = 0_u32;
    build().with_observer(|_: &devs_core::Event<'_>| events += 1).run_until(JOBS)?;
    for extension in ["csv", "jsonl", "vcd", "txt"] {
        let case = format!("{name}.{extension}");
        if !std::env::args().skip(1).all(|word| word.starts_with('-') || case.contains(&word)) {
            continue;
        }
        let path = std::env::temp_dir().join(format!("devs-trace-{}-{case}", std::process::id()));
        let (mut best, mut bytes) = (f64::INFINITY, 0);
        for _ in 0..ROUNDS {
            let start = Instant::now();
            let mut simulation = build().with_observer(Trace::create(&path)?);
            simulation.run_until(JOBS)?;
            let file = simulation.into_parts().1.finish()?;
            (best, bytes) = (best.min(start.elapsed().as_secs_f64()), file.metadata()?.len());
            std::fs::remove_file(&path)?;
        }
        let [nanoseconds, bytes] = [best * 1e9, bytes as f64].map(|total| total / f64::from(events));
        println!("{case:14} {events} events, each {nanoseconds:4.0} ns and {bytes:3.0} bytes");
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    measure("integers", || office(|job| job.id))?;
    measure("structs", || office(|job| job))?;
    measure("blocks", car_wash)
}
