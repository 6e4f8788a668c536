//! A wireless sensor network simulator, with applications written in Rust or, for TinyOS, in [nesC](nesc).
//!
//! A [`Mote`] runs an [`Application`]. A [`Network`] is the radio medium between motes, which may be in this process
//! or, as [`Remote`](devs_core::remote::Remote) components, each in its own.
//!
//! ```
//! use devs_core::prelude::*;
//! use wsn::applications::Collect;
//! use wsn::{Grid, Mote, Network, Settings, Summary};
//!
//! // Four motes in a line, each in range of its neighbours only.
//! let places = Grid::new(4, 1).spacing(150.0, 0.0).places();
//! let network = Network::new(places.map(|(id, at)| (at, Mote::new(id, Collect::default(), Settings::default()))));
//!
//! let mut simulation = Simulation::new(network);
//! simulation.run_until(Nanos::from_secs(60))?;
//!
//! let summary = Summary::new(simulation.model().motes(), simulation.now());
//! assert!(summary.counters.delivered.count() >= 33);
//! # Ok::<(), devs_core::Error<Nanos>>(())
//! ```

mod application;
pub mod applications;
pub mod bridge;
mod counters;
mod energy;
mod grid;
mod introduction;
mod medium;
mod mote;
pub mod nesc;
mod network;
mod packet;
mod summary;
mod ticks;

pub use application::Application;
pub use counters::{Counters, Delays};
pub use energy::{Energy, RadioMode};
pub use grid::Grid;
pub use introduction::Introduction;
pub use medium::{Position, radio_range};
pub use mote::{DutyCycle, Mote, MoteInputs, MoteOutputs, SendError, SensorSource, Settings, System};
pub use network::{AtMote, Network, NetworkInputs, NetworkOutputs};
pub use packet::{Address, BROADCAST, Packet, Payload, PayloadTooLong};
pub use summary::Summary;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
