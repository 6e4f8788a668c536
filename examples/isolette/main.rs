//! An infant incubator whose architecture and regulator interface are in AADL, with the loop closed in Rust.
//!
//! ```sh
//! cargo run --example isolette -- --report isolette.html > isolette.csv
//! ```
//!
//! The air starts at 90 °F, warms for about three minutes, and then stays between 97 and 99 °F.

mod plant;
#[cfg(test)]
mod tests;

use std::process::ExitCode;

use devs_core::cli::Program;

devs_core::aadl!(
    "isolette/isolette.aadl",
    bind("Supervisor" = plant::Supervisor, "Heat_Source" = plant::HeatSource, "Air" = plant::Air),
);

fn main() -> ExitCode {
    Program::new(|_seed| Isolette::default())
        .about("An incubator that holds its air within the range that a nurse has set")
        .until(3600.0)
        .run()
}
