//! Two machines with a buffer between. The first always has work, and is blocked while the buffer is full.
//!
//! ```sh
//! cargo run --release --example transfer_line
//! cargo run --release --example transfer_line -- --replications 20 --sweep buffer=0..6
//! ```

use std::process::ExitCode;

use devs_core::blocks::*;
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Line { start: ListSource<()>, first: Station<()>, second: Station<()> }
    start.job -> first.job;
    first.offer -> second.visit;
    second.accepted -> first.release;
    // A new blank waits for the first machine whenever that has finished one.
    first.offer.map(drop) -> first.job;
}

/// Two machines with a buffer between. The first always has work, and is blocked while the buffer is full.
#[derive(Clone, clap::Args, Serialize, Deserialize)]
struct Options {
    /// How long the first machine takes, on average
    #[arg(long, default_value_t = 1.0, value_name = "MEAN")]
    first: f64,
    /// How long the second machine takes, on average
    #[arg(long, default_value_t = 1.0, value_name = "MEAN")]
    second: f64,
    /// How many places there are between them
    #[arg(long, default_value_t = 3, value_name = "N")]
    buffer: usize,
}

fn transfer_line(seed: u64, options: &Options) -> Result<Line, String> {
    let machine = |flag, mean: f64, stream| match mean > 0.0 && mean.is_finite() {
        true => Ok(Station::new(1, Durations::exponential(mean, Random::new(seed, stream)))),
        false => Err(format!("{flag} must be a positive number, not {mean}")),
    };
    Ok(Line {
        start: ListSource::new([(0.0, ())]),
        first: machine("--first", options.first, 0)?.blocking(),
        second: machine("--second", options.second, 1)?.waiting_room(options.buffer),
    })
}

fn throughput(line: &Line, now: f64) -> f64 {
    line.second.statistics().all().served as f64 / now
}

fn main() -> ExitCode {
    Program::try_with_options(transfer_line).measure("throughput", throughput).until(100_000.0).run()
}

#[cfg(test)]
mod tests {
    use devs_core::stats::Tally;

    use super::*;

    #[track_caller]
    fn assert_agrees(options: &Options, measure: fn(&Line, f64) -> f64, theory: f64) {
        let run = |seed| {
            let mut simulation = Simulation::new(transfer_line(seed, options).unwrap());
            simulation.run_until(3_000.0).unwrap();
            measure(simulation.model(), simulation.now())
        };
        let interval = (0..20).map(run).collect::<Tally>().confidence_interval(0.999).unwrap();
        assert!(interval.contains(theory) && interval.half_width() < 0.02 * theory, "{interval} against {theory}");
    }

    #[test]
    fn it_agrees_with_the_birth_and_death_equations() {
        for (second, buffer, theory) in [(1.0, 0, 2.0 / 3.0), (1.0, 3, 5.0 / 6.0), (1.25, 2, 0.702_523)] {
            assert_agrees(&Options { first: 1.0, second, buffer }, throughput, theory);
        }
    }

    #[test]
    fn a_bad_option_is_named() {
        let options = Options { first: 1.0, second: f64::NAN, buffer: 0 };
        assert!(transfer_line(0, &options).err().unwrap().starts_with("--second"));
    }
}
