//! How long a debug build takes of a `coupled!` with many named components and twice as many couplings.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

const SIZES: [usize; 5] = [20, 50, 100, 150, 200];
const ROUNDS: usize = 3;
const LIMIT_SECONDS: f64 = 10.0;
/// What a further component costs in the upper half of the sizes, over the lower: 1 if linear, 2.5 if quadratic.
const LIMIT_GROWTH: f64 = 1.5;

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

    // The sizes take turns, so that a noisy spell on the machine falls on all of them.
    let mut times = SIZES.map(|_| Vec::new());
    for _ in 0..ROUNDS {
        for (times, size) in times.iter_mut().zip(SIZES) {
            times.push(build(&package, size)?);
        }
    }
    let seconds = times.map(|mut times| *times.select_nth_unstable_by(ROUNDS / 2, f64::total_cmp).1);

    println!("| Components | Couplings | Seconds |\n| ---------: | --------: | ------: |");
    for (size, seconds) in SIZES.into_iter().zip(seconds) {
        println!("| {size:>10} | {:>9} | {seconds:>7.2} |", 2 * size);
    }
    let verdict = |is_met| if is_met { "met" } else { "MISSED" };
    let slope = |from: usize, to: usize| 1e3 * (seconds[to] - seconds[from]) / (SIZES[to] - SIZES[from]) as f64;
    let (middle, last) = (SIZES.len() / 2, SIZES.len() - 1);
    let (lower, upper) = (slope(0, middle), slope(middle, last));
    println!("\n{} components in under {LIMIT_SECONDS} s: {}", SIZES[last], verdict(seconds[last] < LIMIT_SECONDS));
    println!(
        "Linear growth, with {lower:.1} ms a further component up to {} and {upper:.1} ms beyond: {}",
        SIZES[middle],
        verdict(upper <= LIMIT_GROWTH * lower)
    );
    Ok(())
}
