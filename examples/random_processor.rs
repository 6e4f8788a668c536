//! A processor that takes a random time over each job. Its generator is part of its state, so the same seed always
//! gives the same trace.
//!
//! This is the random processor of the PythonPDEVS manual.
//!
//! ```sh
//! cargo run --example random_processor -- --seed 7
//! ```

use std::collections::VecDeque;
use std::process::ExitCode;

use devs_core::blocks::{Durations, Source};
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

const SHORTEST: f64 = 0.3;
const LONGEST: f64 = 3.0;
const PERIOD: f64 = 2.0;

#[atomic(states(Idle = INF, Busy = self.processing_time), in(job: u64), out(done: u64))]
#[derive(Clone, Serialize, Deserialize)]
struct Processor {
    random: Random,
    jobs: VecDeque<u64>,
    /// A deadline cannot draw, so the transition before it does.
    processing_time: f64,
}

#[behavior(in_turn)]
impl Processor {
    #[external(Idle, job => Busy)]
    fn start(&mut self, job: u64) {
        self.jobs.push_back(job);
        self.draw();
    }

    #[external(_, job => resume)]
    fn enqueue(&mut self, job: u64) {
        self.jobs.push_back(job);
    }

    #[output(Busy => done)]
    fn deliver(&self) -> Option<u64> {
        self.jobs.front().copied()
    }

    #[internal(Busy if self.jobs.len() > 1 => Busy)]
    fn start_next(&mut self) {
        self.jobs.pop_front();
        self.draw();
    }

    #[internal(Busy => Idle)]
    fn rest(&mut self) {
        self.jobs.pop_front();
    }

    fn draw(&mut self) {
        self.processing_time = SHORTEST + (LONGEST - SHORTEST) * self.random.uniform();
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Workshop {
        source: Source,
        processor: Processor,
    }
    out(done: u64);
    source.job.map(|job| job.id) -> processor.job;
    processor.done -> self.done;
}

fn workshop(seed: u64) -> Workshop {
    Workshop {
        source: Source::new(Durations::constant(PERIOD)),
        processor: Processor { random: Random::new(seed, 0), jobs: VecDeque::new(), processing_time: 0.0 },
    }
}

fn main() -> ExitCode {
    Program::new(workshop).about("A processor that takes a random time over each job").until(20.0).run()
}

#[cfg(test)]
mod tests {
    use devs_core::trace::{Format, Trace};

    use super::*;

    fn trace(seed: u64) -> Vec<u8> {
        let mut simulation = Simulation::new(workshop(seed)).with_observer(Trace::new(Vec::new(), Format::Text));
        simulation.run_until(200.0).unwrap();
        simulation.into_parts().1.finish().unwrap()
    }

    #[test]
    fn the_same_seed_gives_the_same_trace() {
        assert_eq!(trace(1), trace(1));
        assert_ne!(trace(1), trace(2));
    }

    #[test]
    fn jobs_leave_when_lindleys_recursion_says() {
        let mut found = Vec::new();
        let mut simulation = Simulation::new(workshop(1));
        simulation.run_until_with(1000.0, |time, out| found.extend(out.done.drain().map(|job| (time, job)))).unwrap();
        assert!(found.len() > 490);

        let (mut random, mut free) = (Random::new(1, 0), 0.0_f64);
        for (job, departure) in (0..).zip(found) {
            free = free.max(PERIOD * (job + 1) as f64) + (SHORTEST + (LONGEST - SHORTEST) * random.uniform());
            assert_eq!(departure, (free, job));
        }
    }
}
