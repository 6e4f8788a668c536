//! Small sizes of every workload give the right counts, as a model and as a plain loop.

use std::process::{Command, Output};

use devs_benches::harness::{CountingAllocator, Sample};
use devs_benches::workloads::bank::Bank;
use devs_benches::workloads::devstone::{DevStone, Kind};
use devs_benches::workloads::hierarchy::Hierarchy;
use devs_benches::workloads::life::Life;
use devs_benches::workloads::network::Network;
use devs_benches::workloads::phold::Phold;
use devs_benches::workloads::queue::Queue;
use devs_benches::workloads::{Counts, Workload};

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

fn agreed_counts(workload: Workload) -> Counts {
    let counts = workload.run_model().counts;
    assert_eq!(counts, workload.run_plain().counts, "{workload:?}");
    assert_eq!(workload.check(counts), Ok(()));
    counts
}

fn harness(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_devs-benches")).args(arguments).output().unwrap()
}

#[test]
fn devstone_matches_its_formulas() {
    for kind in Kind::ALL {
        for (width, depth) in [(2, 1), (2, 2), (2, 5), (3, 3), (7, 2), (4, 6), (10, 10)] {
            agreed_counts(Workload::DevStone(DevStone { kind, width, depth }));
        }
    }
}

#[test]
fn the_formulas_give_the_known_counts_of_homod() {
    let workload = Workload::DevStone(DevStone { kind: Kind::HoMod, width: 30, depth: 30 });
    let known = Counts { events: 2 * 5_500_982, checks: [5_500_982, 34_569_364] };
    assert_eq!(workload.atomics(), 13_457);
    assert_eq!(workload.check(known), Ok(()));
    assert!(workload.check(Counts { events: known.events + 1, ..known }).is_err());
}

#[test]
fn the_queue_serves_every_job_without_allocating() {
    let workload = Workload::Queue(Queue { jobs: 20_000 });
    let counts = agreed_counts(workload);
    assert_eq!(counts.events, 20_000);
    let mean_time_in_system = counts.checks[0] as f64 / 20_000.0;
    assert!((mean_time_in_system / 4e6 - 1.0).abs() < 0.2, "{mean_time_in_system}");
    assert_eq!(workload.run_model().allocations, 0);
}

#[test]
fn phold_hops_once_a_job_in_each_mean_hold() {
    for (width, height) in [(1, 1), (2, 3), (13, 7)] {
        let end = 1e9 * 10_000.0 / (width * height) as f64;
        let hops = agreed_counts(Workload::Phold(Phold { width, height, end: end.floor() })).events;
        assert!((9_600..10_400).contains(&hops), "{hops}");
    }
}

#[test]
fn the_torus_wraps_at_every_edge() {
    let torus = Phold { width: 4, height: 3, end: 0.0 };
    assert_eq!([0, 1, 2, 3].map(|direction| torus.neighbour(0, direction)), [1, 3, 4, 8]);
    assert_eq!([0, 1, 2, 3].map(|direction| torus.neighbour(11, direction)), [8, 10, 3, 7]);
}

#[test]
fn the_hierarchy_keeps_its_jobs() {
    for (side, spacing, jobs) in [(1, 1, 1), (3, 1, 27), (10, 97, 11)] {
        let counts = agreed_counts(Workload::Hierarchy(Hierarchy { side, spacing, end: 3e11 }));
        assert!(counts.events > 100 * jobs, "{counts:?}");
        assert_eq!(counts.checks[1], jobs);
    }
}

#[test]
fn the_blocks_give_the_mean_times_of_theory() {
    let mean = |workload| f64::from_bits(agreed_counts(workload).checks[0]);
    // M/M/1 at a load of a half; M/M/2 with services of 1; four visits to M/M/1 queues at 0.8, of 1 each.
    assert!((mean(Workload::Bank(Bank { tellers: 1, load: 0.5, customers: 20_000 })) - 1.0).abs() < 0.1);
    assert!((mean(Workload::Bank(Bank { tellers: 2, load: 0.5, customers: 20_000 })) - 4.0 / 3.0).abs() < 0.1);
    assert!((mean(Workload::Network(Network { stations: 10, jobs: 20_000 })) - 4.0).abs() < 0.6);
}

#[test]
fn life_flips_the_same_cells_as_its_plain_loop() {
    assert!(agreed_counts(Workload::Life(Life { side: 37, generations: 20 })).events > 2000);
}

#[test]
fn a_sample_tells_set_up_from_the_loop() {
    let run = |kept: &mut Vec<Vec<u8>>| (0..3).for_each(|_| kept[0] = vec![1; 1000]);
    let sample = Sample::take(|| vec![vec![1; 5000]], run, |_| Counts::default());
    assert_eq!(sample.allocations, 3);
    assert_eq!(sample.peak_bytes as usize, 6000 + 2 * size_of::<Vec<u8>>());
}

#[test]
fn the_harness_measures_the_chosen_workloads() {
    let output = harness(&["li-10", "--rounds", "1"]);
    assert!(output.status.success(), "{output:?}");
    let table = String::from_utf8(output.stdout).unwrap();
    let rows = table.lines().filter(|line| line.starts_with("| devstone-li-10 "));
    assert_eq!(rows.map(|row| row.split('|').nth(2).unwrap().trim()).collect::<Vec<_>>(), ["plain", "devs-core"]);
}

#[test]
fn the_harness_refuses_a_filter_that_matches_nothing() {
    let output = harness(&["mm2"]);
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("no workload's name contains `mm2`"));
}
