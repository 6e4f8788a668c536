//! Replications of the M/M/1 workload on one thread, on two threads and on two ranks.

use std::process::{Command, Stdio};
use std::time::Instant;

use devs_benches::workloads::Workload;
use devs_benches::workloads::queue::Queue;
use devs_core::experiment::{Cluster, Experiment, Grid};

use crate::{Target, compare};

pub const RANK_FLAG: &str = "--rank";
const RUNS: u64 = 40;
const RUN_SECONDS: f64 = 0.05;

pub fn measure() {
    let trial = 1_000_000;
    let jobs = (trial as f64 * RUN_SECONDS / Workload::Queue(Queue { jobs: trial }).run_model().run) as u64;
    let on_threads = |threads| time(Experiment::new("queue").threads(threads), jobs);
    compare("40 runs of 50 ms: one thread / two", Target::AtLeast(1.8), || on_threads(1), || on_threads(2));
    if cfg!(feature = "mpi") {
        compare("40 runs of 50 ms: two ranks / two threads", Target::AtMost(1.1), || on_ranks(jobs), || on_threads(2));
    } else {
        println!("\nRanks were not measured: that needs `--features mpi`.");
    }
}

fn time(experiment: Experiment<'_>, jobs: u64) -> f64 {
    let run = |_, &jobs: &u64| Ok([("jobs", Workload::Queue(Queue { jobs }).run_model().counts.events as f64)]);
    let start = Instant::now();
    let results = experiment.replications(RUNS).run_with(&Grid::new(jobs), run).unwrap();
    let seconds = start.elapsed().as_secs_f64();
    let tally = results.points()[0].tally("jobs");
    assert_eq!((tally.count(), tally.mean()), (RUNS, jobs as f64));
    seconds
}

/// The experiment's time on rank 0. Starting MPI is left out, since it does not grow with the runs.
fn on_ranks(jobs: u64) -> f64 {
    let output = Command::new("mpirun")
        .args(["-n", "2", "--mca", "pml", "ob1", "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"])
        .arg(std::env::current_exe().unwrap())
        .args([RANK_FLAG, &jobs.to_string()])
        .stderr(Stdio::inherit())
        .output()
        .expect("mpirun should be installed");
    assert!(output.status.success(), "mpirun ended with {}", output.status);
    String::from_utf8_lossy(&output.stdout).trim().parse().expect("rank 0 prints the seconds")
}

pub fn run_as_rank(jobs: u64) {
    let cluster = Cluster::join().unwrap();
    assert_eq!(cluster.size(), 2);
    let seconds = time(Experiment::new("queue").cluster(&cluster), jobs);
    if cluster.rank() == 0 {
        println!("{seconds}");
    }
}
