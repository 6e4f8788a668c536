//! How long a debug build takes of a `coupled!` with many named components and twice as many couplings.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

const SIZES: [usize; 5] = [20, 50, 100, 150, 200];
const ROUNDS: usize = 3;
const LIMIT_SECONDS: f64 = 10.0;
/// Growth counts as linear while a component of the largest model costs at most this many of the smallest.
const LIMIT_GROWTH: f64 = 1.25;

const RELAY: &str = "
use devs_core::prelude::*;

#[atomic(states(Wait = 1.0), in(near: u32, far: u32), out(value: u32))]
#[derive(Default)]
struct Relay {
    received: usize,
}

impl Behavior for Relay {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.value.send(1);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(RelayState::Wait)
    }

    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.received += inputs.near.len() + inputs.far.len();
        Next::resume()
    }
}

fn main() {
    let mut simulation = Simulation::new(Ring::default());
    simulation.run_until(10.0).unwrap();
    assert_eq!(simulation.model().relay0.received, 20);
}
";

fn program(size: usize) -> String {
    let components: String = (0..size).map(|index| format!("relay{index}: Relay,\n")).collect();
    let couple = |from: usize| {
        let (near, far) = ((from + 1) % size, (from + size / 2) % size);
        format!("relay{from}.value -> relay{near}.near;\nrelay{from}.value -> relay{far}.far;\n")
    };
    let couplings: String = (0..size).map(couple).collect();
    format!("{RELAY}\ncoupled! {{\n#[derive(Default)]\nstruct Ring {{\n{components}}}\n{couplings}}}\n")
}

fn cargo(package: &Path, arguments: &[&str]) -> Result<(), Box<dyn Error>> {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).arg("--quiet").current_dir(package).env("CARGO_TARGET_DIR", package.join("target"));
    if command.status()?.success() { Ok(()) } else { Err(format!("`cargo {}` failed", arguments.join(" ")).into()) }
}

/// Seconds to build the program from nothing, with its dependencies built. The program then has to run.
fn build(package: &Path, size: usize) -> Result<f64, Box<dyn Error>> {
    fs::write(package.join("src/main.rs"), program(size))?;
    cargo(package, &["clean", "--package", "ring"])?;
    let start = Instant::now();
    cargo(package, &["build"])?;
    let seconds = start.elapsed().as_secs_f64();
    cargo(package, &["run"]).map(|()| seconds)
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` runs this too, without the flag.
    if !env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let package = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build-time");
    let library = Path::new(env!("CARGO_MANIFEST_DIR")).join("../devs-core");
    let manifest = "[package]\nname = \"ring\"\nedition = \"2024\"\n[workspace]\n[dependencies]\n";
    fs::create_dir_all(package.join("src"))?;
    fs::write(package.join("Cargo.toml"), format!("{manifest}devs-core = {{ path = {library:?} }}\n"))?;
    fs::write(package.join("src/main.rs"), "fn main() {}")?;
    cargo(&package, &["build"])?;

    println!("| Components | Couplings | Seconds | ms a component |");
    println!("| ---------: | --------: | ------: | -------------: |");
    let mut costs = Vec::new();
    for size in SIZES {
        let mut times = (0..ROUNDS).map(|_| build(&package, size)).collect::<Result<Vec<_>, _>>()?;
        times.sort_by(f64::total_cmp);
        let (seconds, each) = (times[ROUNDS / 2], times[ROUNDS / 2] / size as f64);
        println!("| {size:>10} | {:>9} | {seconds:>7.2} | {:>14.1} |", 2 * size, each * 1e3);
        costs.push((seconds, each));
    }

    let verdict = |is_met| if is_met { "met" } else { "MISSED" };
    let ((seconds, each), [smallest, .., largest]) = (costs[SIZES.len() - 1], SIZES);
    let growth = each / costs[0].1;
    println!("\n{largest} components in under {LIMIT_SECONDS} s: {seconds:.2}, {}", verdict(seconds < LIMIT_SECONDS));
    println!(
        "Time a component at {largest} over that at {smallest}, at most {LIMIT_GROWTH}: {growth:.2}, {}",
        verdict(growth <= LIMIT_GROWTH)
    );
    Ok(())
}
