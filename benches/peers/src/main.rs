//! Measures this library against the plain loops and the other engines on crates.io.
// The types of a DEVStone on xdevs-no-std nest as deep as its levels.
#![recursion_limit = "1024"]

mod on_nexosim;
mod on_xdevs;
mod on_xdevs_no_std;
mod totals;

use std::process::ExitCode;

use devs_benches::harness::{self, CountingAllocator, Engine};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

fn main() -> ExitCode {
    harness::main(&[
        Engine { name: "xdevs-no-std", run: on_xdevs_no_std::run },
        Engine { name: "xdevs", run: on_xdevs::run },
        Engine { name: "nexosim", run: on_nexosim::run },
    ])
}
