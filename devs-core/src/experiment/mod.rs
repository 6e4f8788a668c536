//! Many runs of a random model, on every core or on a cluster, summed up as means with confidence intervals.
//!
//! ```
//! use devs_core::experiment::{Experiment, Grid};
//! use devs_core::prelude::*;
//! use devs_core::random::Random;
//!
//! #[atomic(states(Working = self.life, Broken = INF))]
//! struct Bulb {
//!     life: f64,
//! }
//!
//! impl Behavior for Bulb {
//!     fn internal(&mut self, _: Context<Self>) -> Next<Self> {
//!         Next::enter(BulbState::Broken)
//!     }
//! }
//!
//! let grid = Grid::new(0.0).vary("longest", [10.0, 20.0], |longest, value| *longest = value);
//! let results = Experiment::new("bulbs").replications(400).run(
//!     &grid,
//!     |seed, longest| Bulb { life: longest * Random::new(seed, 0).uniform() },
//!     INF,
//!     |simulation| [("life", simulation.now())],
//! )?;
//!
//! println!("{results}");
//! let life = results.points()[1].tally("life").confidence_interval(0.95).unwrap();
//! assert!(life.contains(10.0) && life.half_width() < 1.0);
//! # Ok::<(), devs_core::experiment::Error>(())
//! ```
//!
//! [`Results::compare`] and [`Results::lowest`] tell points apart, [`Experiment::run_from`] runs the futures of one warm
//! start, and [`SteadyState`] estimates from a single long run.
//!
//! A run's seed depends only on the experiment's seed and the run's number, and runs are summed in the order of their
//! numbers. So the results are the same to the bit for any number of threads or ranks, and after a restart from a
//! [journal](Experiment::journal).

mod band;
mod cluster;
mod comparison;
mod course;
mod design;
mod drive;
mod error;
mod format;
mod grid;
mod journal;
mod launcher;
mod ledger;
#[cfg(feature = "report")]
mod page;
#[cfg(feature = "mpi")]
mod ranks;
mod results;
mod row;
mod series;
mod settings;
mod steady;
mod tables;
mod warnings;
mod workers;

pub use cluster::Cluster;
pub use comparison::Comparison;
pub use error::Error;
pub use grid::Grid;
pub use results::{Point, Results, Run};
pub use row::Row;
pub use settings::Experiment;
pub use steady::{Doubt, SteadyState};

#[cfg(feature = "cli")]
pub(crate) use {
    design::{Findings, Outcome},
    drive::{branch, run_sampled, run_to},
    error::Setback,
    format::{percent, point_name, printable},
    grid::MOST_POINTS,
    row::is_same_name,
    settings::Runs,
    steady::{Probe, table::SteadyStates},
};
