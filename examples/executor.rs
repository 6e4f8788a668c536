//! Lifetimes: two generators are sent `start` at time 0, but one belongs to a coupled model that is born at 3.
//!
//! This is the executor scenario of the pyjevsim guide. The trace shows the late model's `start` being discarded:
//!
//! ```sh
//! cargo run --example executor -- --trace executor.txt
//! cargo run --example executor -- --birth 0
//! ```

use std::process::ExitCode;

use devs_core::blocks::Sink;
use devs_core::cli::Program;
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

#[atomic(states(Wait = INF, Generate = 1.0), in(start), out(process: u64))]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Generator {
    sent: u64,
}

#[behavior]
impl Generator {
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

coupled! {
    #[derive(Clone, Default, Serialize, Deserialize)]
    struct Team {
        generator: Generator,
        receiver: Sink<u64>,
    }
    in(start);
    out(process: u64);
    self.start -> generator.start;
    generator.process -> receiver.job;
    generator.process -> self.process;
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Executor {
        team: Lifetime<Team>,
        generator: Generator,
    }
    in(start);
    out(top: u64, late: u64);
    test_inputs(0.0 => start);
    self.start -> team.start;
    self.start -> generator.start;
    generator.process -> self.top;
    team.process -> self.late;
}

/// Two generators, one of which is born too late to be started.
#[derive(clap::Args)]
struct Options {
    /// When the late model is born
    #[arg(long, default_value_t = 3.0, value_name = "TIME")]
    birth: f64,
    /// When its life ends
    #[arg(long, default_value_t = INF, value_name = "TIME")]
    end: f64,
}

fn executor(&Options { birth, end }: &Options) -> Executor {
    Executor { team: Lifetime::new(Team::default(), birth, end), generator: Generator::default() }
}

fn main() -> ExitCode {
    Program::with_options(|_seed, options| executor(options))
        .test_inputs()
        .until(4.0)
        .summary(|model, _| {
            format!("sent: {} at the top, {} in the late model", model.generator.sent, model.team.generator.sent)
        })
        .run()
}

#[cfg(test)]
mod tests {
    use devs_core::{Event, EventKind};

    use super::*;

    #[test]
    fn the_model_born_at_3_misses_the_start_at_0() {
        let (mut discarded, mut sent) = (Vec::new(), Vec::new());
        let watch = |event: &Event<'_>| {
            if let EventKind::Discarded { port, .. } = event.kind {
                discarded.push(format!("{}.{port} at {}", event.path, event.time));
            }
        };
        let mut simulation = Simulation::new(executor(&Options { birth: 3.0, end: INF })).with_observer(watch);
        simulation.schedule_test_inputs().unwrap();
        simulation.run_until_with(4.0, |time, out| sent.extend(out.top.drain().map(|n| (time, n)))).unwrap();
        assert_eq!(sent, [(1.0, 0), (2.0, 1), (3.0, 2), (4.0, 3)]);
        assert_eq!(simulation.status("team.generator").unwrap().state(), Some("Wait"));
        assert_eq!(simulation.model().team.receiver.count(), 0);
        drop(simulation);
        assert_eq!(discarded, ["team.start at 0"]);
    }

    #[test]
    fn a_start_at_its_birth_arrives_and_an_event_at_its_end_does_not_fire() {
        let mut simulation = Simulation::new(executor(&Options { birth: 3.0, end: 6.0 }));
        simulation.schedule(3.0, |input| input.start.send(())).unwrap();
        let mut sent = Vec::new();
        simulation.run_until_with(9.0, |time, out| sent.extend(out.late.drain().map(|n| (time, n)))).unwrap();
        assert_eq!(sent, [(4.0, 0), (5.0, 1)]);
    }
}
