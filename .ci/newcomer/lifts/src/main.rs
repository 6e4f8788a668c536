//! A bank of lifts with random calls, as a program with options, measures and snapshots.

mod lift;
mod lobby;

use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use lift::{Call, Lift, Trip};
use lobby::{Callers, Dispatcher};
use serde::{Deserialize, Serialize};

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Building {
        callers: Callers,
        dispatcher: Dispatcher,
        lifts: Vec<Lift>,
    }
    in(call: Call);
    out(arrived: Trip);
    self.call -> dispatcher.call;
    callers.call -> dispatcher.call;
    dispatcher.order -> lifts[|order| order.0].trip.map(|order| order.1);
    for i in 0..self.lifts.len() {
        lifts[i].arrived.map(|trip| (i, trip)) -> dispatcher.arrived;
        lifts[i].arrived -> self.arrived;
    }
}

/// A bank of lifts, each of which carries one passenger at a time.
#[derive(clap::Args)]
struct Options {
    /// How many lifts there are
    #[arg(long, default_value_t = 3)]
    lifts: usize,
    /// How many random calls are made
    #[arg(long, default_value_t = 500)]
    calls: u32,
}

fn building(seed: u64, options: &Options) -> Building {
    Building {
        callers: Callers::new(options.calls, Random::new(seed, 0)),
        dispatcher: Dispatcher::new(options.lifts),
        lifts: vec![Lift::default(); options.lifts],
    }
}

fn main() -> std::process::ExitCode {
    Program::with_options(building)
        .measure("journey", |building, _| building.dispatcher.journeys.mean())
        .measure("floors", |building, _| building.dispatcher.floors.mean())
        .summary(|building, now| building.dispatcher.audit(now))
        .run()
}
