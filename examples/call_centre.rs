//! A call centre whose callers hang up when they have waited too long. Time is in minutes.
//!
//! ```sh
//! cargo run --release --example call_centre
//! cargo run --release --example call_centre -- --replications 20 --sweep agents=10..16
//! ```

use std::process::ExitCode;

use devs_core::blocks::*;
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct CallCentre { callers: Source, agents: Station }
    callers.job -> agents.job;
}

/// A call centre whose callers hang up when they have waited too long. Time is in minutes.
#[derive(Clone, clap::Args, Serialize, Deserialize)]
struct Options {
    /// How many agents there are
    #[arg(long, default_value_t = 10, value_name = "N")]
    agents: usize,
    /// Calls a minute, on average
    #[arg(long, default_value_t = 3.0, value_name = "R")]
    arrival_rate: f64,
    /// How long a call takes, on average
    #[arg(long, default_value_t = 4.0, value_name = "MEAN")]
    talk: f64,
    /// How long a caller will wait, on average
    #[arg(long, default_value_t = 2.0, value_name = "MEAN")]
    patience: f64,
}

fn call_centre(seed: u64, options: &Options) -> Result<CallCentre, String> {
    let amounts =
        [("--arrival-rate", options.arrival_rate), ("--talk", options.talk), ("--patience", options.patience)];
    if let Some((flag, amount)) = amounts.into_iter().find(|&(_, amount)| !(amount > 0.0 && amount.is_finite())) {
        return Err(format!("{flag} must be a positive number, not {amount}"));
    }
    let draws = |mean, stream| Durations::exponential(mean, Random::new(seed, stream));
    Ok(CallCentre {
        callers: Source::new(draws(1.0 / options.arrival_rate, 0)),
        agents: Station::new(options.agents, draws(options.talk, 1)).patience(draws(options.patience, 2)),
    })
}

/// The share that hung up, of the calls that have left the line.
fn abandoned(centre: &CallCentre, _: f64) -> f64 {
    let calls = centre.agents.statistics().all();
    calls.reneged as f64 / (calls.reneged + calls.wait.count()) as f64
}

/// The mean over all those calls, answered or not.
fn wait(centre: &CallCentre, _: f64) -> f64 {
    let mut calls = centre.agents.statistics().all();
    calls.wait.merge(&calls.wait_in_vain);
    calls.wait.mean()
}

fn main() -> ExitCode {
    Program::try_with_options(call_centre).measure("abandoned", abandoned).measure("wait", wait).until(100_000.0).run()
}

#[cfg(test)]
mod tests {
    use devs_core::stats::Tally;

    use super::*;

    const BUSY: Options = Options { agents: 10, arrival_rate: 3.0, talk: 4.0, patience: 2.0 };

    #[track_caller]
    fn assert_agrees(options: &Options, measure: fn(&CallCentre, f64) -> f64, theory: f64) {
        let run = |seed| {
            let mut simulation = Simulation::new(call_centre(seed, options).unwrap());
            simulation.run_until(4_000.0).unwrap();
            measure(simulation.model(), simulation.now())
        };
        let interval = (0..20).map(run).collect::<Tally>().confidence_interval(0.999).unwrap();
        assert!(interval.contains(theory) && interval.half_width() < 0.04 * theory, "{interval} against {theory}");
    }

    #[test]
    fn it_agrees_with_erlang_a() {
        assert_agrees(&BUSY, abandoned, 0.232_906);
        assert_agrees(&BUSY, wait, 0.465_812);
    }

    #[test]
    fn without_agents_all_hang_up_when_their_patience_ends() {
        assert_agrees(&Options { agents: 0, ..BUSY }, wait, 2.0);
    }

    #[test]
    fn a_bad_option_is_named() {
        assert!(call_centre(0, &Options { patience: -1.0, ..BUSY }).err().unwrap().starts_with("--patience"));
    }
}
