//! What partitions cost and gain on PHOLD. Each figure is of a whole process, with its set-up and any start of MPI.

use std::process::{Command, ExitCode};
use std::{env, fs, time::Instant};

use devs_core::{cli::Program, prelude::*};
use devs_partitioned::phold::{self, Node, Options};

const ROUNDS: usize = 3;
/// Makes this program one of those that it measures.
const ROLE: &str = "PHOLD_ROLE";

coupled! {
    struct Plain { nodes: Vec<Node> }
    for i in 0..self.nodes.len() {
        nodes[i].job.after_with(|hop| hop.delay) -> nodes[|hop| hop.to as usize].job.map(|_| ());
    }
}

fn play(role: &str) -> ExitCode {
    let plain = |seed, &Options { nodes }: &Options| Plain {
        nodes: (0..nodes as usize).map(|index| Node::new(seed, index, nodes as usize)).collect(),
    };
    let events = |model: &Plain, _| model.nodes.iter().map(|node| node.events as f64).sum();
    let status = match role {
        "plain" => Program::with_options(plain).measure("events", events).run(),
        _ => phold::program().run(),
    };
    let memory = fs::read_to_string("/proc/self/status").unwrap_or_default();
    memory.lines().filter_map(|line| line.strip_prefix("VmHWM:")).for_each(|peak| println!("{peak}"));
    status
}

#[derive(Clone, Copy)]
enum Way {
    Plain,
    Threads(u8),
    Ranks(u8),
}

struct Run {
    seconds: f64,
    /// Of the largest process.
    megabytes: f64,
    events: String,
}

fn run(way: Way, flags: &str) -> Run {
    let this = env::current_exe().expect("the benchmark's own path");
    let mut command = Command::new(if let Way::Ranks(_) = way { "mpirun".into() } else { this.clone() });
    match way {
        Way::Plain => command.env(ROLE, "plain"),
        Way::Threads(count) => command.env(ROLE, "split").arg(format!("--partitions={count}")),
        Way::Ranks(count) => command.env(ROLE, "split").args(["-n", &count.to_string()]).arg(this),
    };
    let started = Instant::now();
    let output = command.args(flags.split(' ')).output().expect("the run starts");
    let (seconds, said) = (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    let events = said.lines().find(|line| line.starts_with("events")).unwrap_or_else(|| panic!("{said}")).into();
    let peaks = String::from_utf8_lossy(&output.stdout);
    let kilobytes = peaks.split_whitespace().filter_map(|word| word.parse().ok()).fold(f64::NAN, f64::max);
    Run { seconds, megabytes: kilobytes / 1024.0, events }
}

/// Prints the median ratio of two figures, which are taken in turns so that noise falls on both.
fn compare(name: &str, ways: [Way; 2], flags: &str, figure: fn(&Run) -> f64, target: &str) {
    let round = |_| {
        let runs = ways.map(|way| run(way, flags));
        assert_eq!(runs[0].events, runs[1].events, "{name}");
        runs.each_ref().map(figure)
    };
    let mut pairs: Vec<_> = (0..ROUNDS).map(round).collect();
    pairs.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let [first, second] = pairs[ROUNDS / 2];
    println!("| {name} | {first:.2} / {second:.2} | {:.2} | {target} |", first / second);
}

fn main() -> ExitCode {
    if let Ok(role) = env::var(ROLE) {
        return play(&role);
    }
    // `cargo test --all-targets` runs this too, without the flag.
    if env::args().any(|argument| argument == "--bench") {
        let (timed, large) = ("--nodes 16384 --until 60", "--nodes 1000000 --until 0.2");
        let (one, seconds) = (Way::Threads(1), |run: &Run| run.seconds);
        println!("| Comparison | Figures | Ratio | Target |\n|---|--:|--:|---|");
        compare("Seconds: one partition / no attribute", [one, Way::Plain], timed, seconds, "at most 1.1");
        compare("Seconds: one thread / two", [one, Way::Threads(2)], timed, seconds, "at least 1.7");
        if cfg!(feature = "mpi") {
            compare("Seconds: one process / two ranks", [one, Way::Ranks(2)], timed, seconds, "at least 1.5");
            compare(
                "Peak MB: each of two ranks / one process",
                [Way::Ranks(2), one],
                large,
                |run| run.megabytes,
                "at most 0.6",
            );
        }
    }
    ExitCode::SUCCESS
}
