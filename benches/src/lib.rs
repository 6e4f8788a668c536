//! The benchmark's workloads, and the harness that measures engines on them. `README.md` has the commands and the method.

pub mod harness;
pub mod workloads;
