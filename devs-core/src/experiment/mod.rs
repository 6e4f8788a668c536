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
//! A run's seed depends only on the experiment's seed and the run's number, and runs are summed in the order of their
//! numbers. So the results are the same to the bit for any number of threads or ranks, and after a restart from a
//! [journal](Experiment::journal).

mod cluster;
mod design;
mod error;
mod grid;
mod journal;
mod launcher;
mod ledger;
#[cfg(feature = "mpi")]
mod ranks;
mod results;
mod series;
mod settings;
mod tables;
mod workers;

pub use cluster::Cluster;
pub use error::Error;
pub use grid::Grid;
pub use results::{Point, Results, Run};
pub use settings::Experiment;

#[cfg(feature = "cli")]
pub(crate) use {error::Cause, grid::MOST_POINTS};
