//! Runs in partitions, held against the same models without the attribute and against known answers.

mod faults;
mod net;
mod programs;
mod random;
