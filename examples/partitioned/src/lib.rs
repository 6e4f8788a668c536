//! Models that run on many cores and machines. Each has a program in `bin`.

pub mod phold;
pub mod torus;
