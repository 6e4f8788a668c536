//! Replications, sweeps, comparisons, futures, steady states, the journal, the command line and MPI.
#![cfg(feature = "experiment")]

#[cfg(all(feature = "cli", unix))]
mod command_line;
mod comparison;
#[cfg(feature = "blocks")]
mod coverage;
mod failures;
#[cfg(feature = "blocks")]
mod futures;
mod journal;
#[cfg(feature = "blocks")]
mod plots;
mod points;
mod precision;
#[cfg(all(feature = "cli", unix))]
mod program;
mod queue;
#[cfg(all(feature = "cli", feature = "mpi", unix))]
mod ranks;
mod replications;
#[cfg(feature = "blocks")]
mod shop;
#[cfg(feature = "blocks")]
mod steady;
mod stored_tables;
#[cfg(all(feature = "blocks", feature = "cli", unix))]
mod studies;
mod tables;
