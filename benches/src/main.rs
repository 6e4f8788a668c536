//! Measures this library against the plain loops. The package in `peers/` adds other engines.

use std::process::ExitCode;

use devs_benches::harness;

#[global_allocator]
static ALLOCATOR: harness::CountingAllocator = harness::CountingAllocator;

fn main() -> ExitCode {
    harness::main(&[])
}
