//! ROSS's PHOLD on several threads or, with `--features mpi`, ranks. `partitioned/` has the model and its tests.
//!
//! ```sh
//! cargo run --release --example phold -- --nodes 16384 --until 10 --partitions 2
//! ```

#[path = "partitioned/src/phold.rs"]
mod phold;

fn main() -> std::process::ExitCode {
    phold::program().run()
}
