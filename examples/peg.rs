//! The smallest coupled model: once started, a generator sends a number every second to a receiver.
//!
//! ```sh
//! cargo run --example peg
//! cargo run --example peg -- --console
//! ```

use std::process::ExitCode;

use devs_core::cli::Program;
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// The process event generator.
#[atomic(states(Wait = INF, Generate = 1.0), in(start), out(process: u64))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Peg {
    sent: u64,
}

#[behavior]
impl Peg {
    #[external(Wait, start => Generate)]
    fn begin();

    #[output(Generate => process)]
    fn number(&self) -> u64 {
        self.sent
    }

    #[internal(Generate => Generate)]
    fn count(&mut self) {
        self.sent += 1;
    }
}

#[atomic(states(Listen = INF), in(number: u64))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Receiver {
    count: u64,
    sum: u64,
}

#[behavior]
impl Receiver {
    #[external(Listen, number => resume)]
    fn add(&mut self, number: u64) {
        self.count += 1;
        self.sum += number;
    }
}

coupled! {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Pair {
        peg: Peg,
        receiver: Receiver,
    }
    in(start);
    out(number: u64);
    test_inputs(0.0 => start);
    self.start -> peg.start;
    peg.process -> receiver.number;
    peg.process -> self.number;
}

fn main() -> ExitCode {
    Program::new(|_seed| Pair::default())
        .about("A generator that sends a number every second to a receiver")
        .test_inputs()
        .until(5.0)
        .summary(|Pair { receiver, .. }, _| format!("received {} numbers with sum {}", receiver.count, receiver.sum))
        .run()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_counts_seconds_from_the_first_start() {
        let mut simulation = Simulation::new(Pair::default());
        simulation.schedule(0.5, |input| input.start.send(())).unwrap();
        simulation.schedule(2.0, |input| input.start.send(())).unwrap();
        let mut sent = Vec::new();
        simulation.run_until_with(4.5, |time, out| sent.extend(out.number.drain().map(|n| (time, n)))).unwrap();
        assert_eq!(sent, [(1.5, 0), (2.5, 1), (3.5, 2), (4.5, 3)]);
        assert_eq!((simulation.model().receiver.count, simulation.model().receiver.sum), (4, 6));
    }

    #[test]
    fn nothing_happens_without_a_start() {
        let mut simulation = Simulation::new(Pair::default());
        assert_eq!((simulation.run().unwrap(), simulation.steps()), (Stop::Passive, 0));
    }
}
