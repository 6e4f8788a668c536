//! Pages of results, each one HTML file that works offline.
//!
//! A [`Report`] watches a run and writes a page that replays it. A [`Sweep`] plots the results of an experiment.

mod catalogue;
mod crowd;
mod hierarchy;
mod page;
mod recording;
mod run;
mod sweep;
mod texts;
mod wiring;

pub use run::Report;
#[cfg(feature = "experiment")]
pub(crate) use sweep::Sample;
pub use sweep::Sweep;
