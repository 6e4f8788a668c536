//! Replications, sweeps, the journal, the command line and MPI.
#![cfg(feature = "experiment")]

#[cfg(all(feature = "cli", unix))]
mod command_line;
mod failures;
mod journal;
mod precision;
#[cfg(all(feature = "cli", unix))]
mod program;
mod queue;
#[cfg(all(feature = "cli", feature = "mpi", unix))]
mod ranks;
mod replications;
mod tables;
