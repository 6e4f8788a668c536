//! What partitions cost and gain. Each figure is of a whole process, with its set-up and any start of MPI.

use std::process::{Child, Command, ExitCode, Stdio};
use std::{env, fs, time::Instant};

use devs_core::{cli::Program, partition::Partitioned, prelude::*};
use devs_partitioned::phold::{self, Node, Options};

const ROUNDS: usize = 7;
/// Makes this program one of those that it measures.
const ROLE: &str = "PHOLD_ROLE";

coupled! {
    struct Plain { nodes: Vec<Node> }
    for i in 0..self.nodes.len() {
        nodes[i].job.after_with(|hop| hop.delay) -> nodes[|hop| hop.to as usize].job.map(|_| ());
    }
}

/// Sends one message in each window, and does nothing else.
#[atomic(states(Beat = 1.0), in(word: u64), out(word: u64))]
struct Link;

#[behavior]
impl Link {
    #[output(Beat => word)]
    fn send(&self) -> u64 {
        1 << 40
    }

    #[internal(Beat => Beat)]
    fn again();

    #[external(Beat, word => resume)]
    fn take();
}

coupled! {
    struct Ring { #[partitioned(lookahead = 1.0)] links: Partitioned<Link> }
    for i in 0..self.links.len() { links[i].word.after(1.0) -> links[(i + 1) % self.links.len()].word; }
}

fn play(role: &str) -> ExitCode {
    let plain = |seed, &Options { nodes }: &Options| Plain {
        nodes: (0..nodes as usize).map(|index| Node::new(seed, index, nodes as usize)).collect(),
    };
    let events = |model: &Plain, _| model.nodes.iter().map(|node| node.events as f64).sum();
    let ring =
        || Program::with_options(|_, it: &Options| Ring { links: Partitioned::new(it.nodes as usize, |_| Link) });
    let status = match role {
        "plain" => Program::with_options(plain).measure("events", events).run(),
        "blocks" => ring().partitioned().run(),
        "dealt" => ring().placement(|index, _, partitions| index % partitions).run(),
        _ => phold::program().run(),
    };
    let memory = fs::read_to_string("/proc/self/status").unwrap_or_default();
    memory.lines().filter_map(|line| line.strip_prefix("VmHWM:")).for_each(|peak| println!("{peak}"));
    status
}

#[derive(Clone, Copy)]
enum Way {
    /// In one process, with no `--partitions`.
    Alone,
    TwoThreads,
    /// Over this transport of Open MPI.
    TwoRanks(&'static str),
}

const SHARED_MEMORY: Way = Way::TwoRanks("self,vader");
const TCP: Way = Way::TwoRanks("self,tcp");

struct Run {
    seconds: f64,
    /// Of the largest process.
    megabytes: f64,
    events: Option<String>,
}

fn start(role: &str, way: Way, flags: &str) -> Child {
    let this = env::current_exe().expect("the benchmark's own path");
    let mut command = Command::new(if let Way::TwoRanks(_) = way { "mpirun".into() } else { this.clone() });
    match way {
        Way::Alone => &mut command,
        Way::TwoThreads => command.arg("--partitions=2"),
        Way::TwoRanks(transport) => {
            let local = "-n 2 --mca pml ob1 --mca oob_tcp_if_include lo --mca btl_tcp_if_include lo --mca btl";
            command.args(local.split(' ')).arg(transport).arg(this)
        }
    };
    command.env(ROLE, role).args(flags.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().expect("the run starts")
}

fn run(role: &str, way: Way, flags: &str) -> Run {
    let started = Instant::now();
    let output = start(role, way, flags).wait_with_output().expect("the run ends");
    let (seconds, said) = (started.elapsed().as_secs_f64(), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{said}");
    let events = said.lines().find(|line| line.starts_with("events")).map(String::from);
    let peaks = String::from_utf8_lossy(&output.stdout);
    let kilobytes = peaks.split_whitespace().filter_map(|word| word.parse().ok()).fold(f64::NAN, f64::max);
    Run { seconds, megabytes: kilobytes / 1024.0, events }
}

/// Prints the median and the range of each column. A round takes all its runs in turn, so that noise falls on all.
fn table(names: &[&str], rounds: usize, round: impl Fn() -> Vec<f64>) {
    let rows: Vec<_> = (0..rounds).map(|_| round()).collect();
    for (column, name) in names.iter().enumerate().take(rows[0].len()) {
        let mut figures: Vec<_> = rows.iter().map(|row| row[column]).collect();
        figures.sort_by(f64::total_cmp);
        println!("| {name} | {:.2} | {:.2} to {:.2} |", figures[rounds / 2], figures[0], figures[rounds - 1]);
    }
}

fn speed() {
    let names = [
        "Seconds on one partition",
        "Time of one partition over the model without the attribute",
        "Speed of two threads over one",
        "Speed of two ranks over one process",
    ];
    table(&names, ROUNDS, || {
        let flags = "--nodes 16384 --until 100";
        let (plain, one) = (run("plain", Way::Alone, flags), run("phold", Way::Alone, flags));
        let ways = [Way::TwoThreads].into_iter().chain(cfg!(feature = "mpi").then_some(SHARED_MEMORY));
        let others: Vec<_> = ways.map(|way| run("phold", way, flags)).collect();
        assert!(others.iter().chain([&plain]).all(|run| run.events.is_some() && run.events == one.events));
        let gains = others.iter().map(|run| one.seconds / run.seconds);
        [one.seconds, one.seconds / plain.seconds].into_iter().chain(gains).collect()
    });
}

fn memory() {
    table(&["Peak MiB of one process", "Peak memory of each of two ranks over that"], 1, || {
        let peak = |way| run("phold", way, "--nodes 1000000 --until 0.3").megabytes;
        let one = peak(Way::Alone);
        vec![one, peak(SHARED_MEMORY) / one]
    });
}

/// Each cost is the difference of two runs, so that what they share drops out.
fn costs(name: &str, way: Way) {
    let names =
        [format!("Microseconds for a window, {name}"), format!("Microseconds for a message that crosses, {name}")];
    table(&names.each_ref().map(String::as_str), ROUNDS, || {
        let seconds = |role, flags| run(role, way, flags).seconds;
        // 50,000 windows, in which each partition sends the other one message.
        let windows = seconds("blocks", "--nodes 2 --until 50000") - seconds("blocks", "--nodes 2 --until 0");
        // Each partition sends a million messages, of which all cross or next to none.
        let messages = seconds("dealt", "--nodes 2000 --until 1000") - seconds("blocks", "--nodes 2000 --until 1000");
        vec![windows * 1e6 / 50_000.0, messages]
    });
}

fn main() -> ExitCode {
    if let Ok(role) = env::var(ROLE) {
        return play(&role);
    }
    // `cargo test --all-targets` runs this too, without the flag.
    if env::args().any(|argument| argument == "--bench") {
        println!("| Measure | Median | Range |\n|---|--:|--:|");
        speed();
        costs("threads", Way::TwoThreads);
        if cfg!(feature = "mpi") {
            costs("ranks in shared memory", SHARED_MEMORY);
            costs("ranks over TCP on loopback", TCP);
            memory();
        }
    }
    ExitCode::SUCCESS
}
