//! Compiles and runs the code in the manual.

mod aadl;
mod cli;
mod control;
mod core;
mod equations;
mod experiments;
mod kit;
mod language;
mod remote;
mod report;
