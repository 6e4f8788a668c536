//! A shop whose number of clerks can be changed while it is open. Time is in minutes.

use devs_core::blocks::{Durations, Record, Source, Station};
use devs_core::{prelude::*, random::Random};
use serde::{Deserialize, Serialize};

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    pub struct Shop { pub door: Source, pub desk: Station }
    in(clerks: usize); out(record: Record);
    door.job -> desk.job;
    self.clerks -> desk.servers;
    desk.record -> self.record;
}

/// A shop with random arrivals. Time is in minutes.
#[derive(clap::Args)]
pub struct Options {
    /// How many clerks there are at first
    #[arg(long, default_value_t = 3)]
    pub clerks: usize,
    /// Customers a minute, on average
    #[arg(long, default_value_t = 0.5)]
    pub arrival_rate: f64,
    /// Send a record of each visit
    #[arg(long)]
    pub records: bool,
}

impl Shop {
    pub fn new(seed: u64, options: &Options) -> Self {
        let gaps = Durations::exponential(1.0 / options.arrival_rate, Random::new(seed, 0));
        let desk = Station::new(options.clerks, Durations::exponential(3.0, Random::new(seed, 1)));
        Self { door: Source::new(gaps), desk: if options.records { desk.recording() } else { desk } }
    }

    /// So far: one for each minute that a clerk is there or a customer waits.
    pub fn cost(&self, now: f64) -> f64 {
        let statistics = self.desk.statistics();
        statistics.on_shift.integral(now) + statistics.waiting.integral(now)
    }
}
