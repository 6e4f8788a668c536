//! Seeds, grids, threads and the intervals' coverage.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::{Barrier, Mutex};

use devs_core::experiment::{Cluster, Experiment, Grid, Point, Run};
use devs_core::prelude::*;

use crate::queue::{Queue, measures, rates, sweep};

fn seeds(point: &Point) -> Vec<u64> {
    point.runs().iter().map(Run::seed).collect()
}

#[test]
fn intervals_of_95_percent_cover_the_true_mean_about_that_often() {
    // At rate 0.3 a job stays 1 / (1 - 0.3). Starting empty takes 0.2% off that, a twentieth of a half-width.
    let (truth, experiments) = (1.0 / 0.7, 400);
    let grid = Grid::new(()).vary("experiment", 0..experiments, |(), _| ());
    let experiment = Experiment::new("coverage").common_random_numbers(false);
    let results = experiment.run(&grid, |seed, ()| Queue::new(seed, 0.3, 300), INF, measures).unwrap();
    let covering = |level| {
        let intervals = results.points().iter().map(|point| point.tally("stay").confidence_interval(level).unwrap());
        intervals.filter(|interval| interval.contains(truth)).count()
    };
    // The bounds are three standard deviations of the binomial count.
    assert!((367..=393).contains(&covering(0.95)), "{} of {experiments}", covering(0.95));
    assert!((170..=230).contains(&covering(0.5)), "{} of {experiments}", covering(0.5));
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let on = |threads| sweep(Experiment::new("queue").replications(30).threads(threads));
    let alone = on(1);
    assert_eq!(alone.points()[1].tally("stay").count(), 30);
    for threads in [2, 3, 70] {
        assert_eq!(on(threads), alone);
    }
}

#[test]
fn runs_overlap_on_several_threads() {
    let all_running = Barrier::new(3);
    let run = |_, _: &()| Ok([("leader", f64::from(all_running.wait().is_leader()))]);
    let results = Experiment::new("meeting").replications(3).threads(3).run_with(&Grid::new(()), run).unwrap();
    assert_eq!(results.points()[0].tally("leader").max(), 1.0);
}

#[test]
fn a_seed_repeats_its_run() {
    let results = sweep(Experiment::new("queue").seed(5));
    let run = &results.points()[1].runs()[7];
    let mut simulation = Simulation::new(Queue::new(run.seed(), 0.8, 50));
    simulation.run().unwrap();
    assert_eq!(run.measure("stay"), Some(simulation.model().server.stay.mean()));
}

#[test]
fn common_random_numbers_give_every_point_the_same_seeds() {
    let common = sweep(Experiment::new("queue"));
    assert_eq!(seeds(&common.points()[0]), seeds(&common.points()[1]));

    let independent = sweep(Experiment::new("queue").common_random_numbers(false));
    let another_seed = sweep(Experiment::new("queue").common_random_numbers(false).seed(1));
    let all: BTreeSet<_> = [independent.points(), another_seed.points()].concat().iter().flat_map(seeds).collect();
    assert_eq!(all.len(), 40);
    assert!(all.iter().all(|seed| seed.to_string().len() <= 15), "a spreadsheet would round these");
}

#[test]
fn more_replications_begin_with_the_same_runs() {
    let with = |count| sweep(Experiment::new("queue").common_random_numbers(false).replications(count));
    assert_eq!(with(5).points()[1].runs(), &with(9).points()[1].runs()[..5]);
}

#[test]
fn a_finite_end_stops_every_run_there() {
    let results = Experiment::new("queue").run(&rates(), |seed, &rate| Queue::new(seed, rate, 5000), 20.0, measures);
    let ends = results.unwrap().points()[0].tally("end");
    assert_eq!((ends.min(), ends.max()), (20.0, 20.0));
}

#[test]
fn a_grid_has_every_combination_with_the_last_parameter_fastest() {
    let grid =
        Grid::new((0, 0, 700)).vary("tens", 1..=2, |n, tens| n.0 = tens).vary("ones", 4..7, |n, ones| n.1 = ones);
    let run = |_, &(tens, ones, rest): &(i32, i32, i32)| Ok([("number", f64::from(rest + 10 * tens + ones))]);
    let results = Experiment::new("digits").run_with(&grid, run).unwrap();
    assert_eq!(results.parameters(), ["tens", "ones"]);
    let found =
        results.points().iter().map(|point| format!("{} {}", point.values().concat(), point.tally("number").mean()));
    assert_eq!(found.collect::<Vec<_>>(), ["14 714", "15 715", "16 716", "24 724", "25 725", "26 726"]);
}

#[test]
fn impossible_settings_are_refused_before_any_run() {
    let refusal = |experiment: Experiment<'_>, grid: Grid<()>| {
        experiment.run_with(&grid, |_, ()| Ok([("x", 0.0)])).unwrap_err().to_string()
    };
    let (new, plain) = (|| Experiment::new("wrong"), || Grid::new(()));
    for (message, cause) in [
        (refusal(new().replications(0), plain()), "replications must be from 1"),
        (refusal(new().replications(u64::MAX), plain()), "replications must be from 1"),
        (refusal(new().threads(0), plain()), "threads must be from 1"),
        (refusal(new().confidence(95.0), plain()), "such as 0.95, not 95"),
        (refusal(new().confidence(f64::NAN), plain()), "not NaN"),
        (refusal(new().precision(0.0), plain()), "such as 0.05, not 0"),
        (refusal(new().precision_of("x", 5.0), plain()), "such as 0.05, not 5"),
        (refusal(new(), plain().vary("a", 0..0, |(), _| ())), "`a` has no values"),
        (refusal(new(), plain().vary("a", [1, 2, 1], |(), _| ())), "the value `1` twice"),
        (refusal(new(), plain().vary("a", [1], |(), _| ()).vary("a", [2], |(), _| ())), "varied twice"),
        (refusal(new(), plain().vary("a", 0.., |(), _| ())), "more than 100000 points"),
        (refusal(new(), plain().vary("a", 0..400, |(), _| ()).vary("b", 0..400, |(), _| ())), "with the parameter `b`"),
    ] {
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_hook_hears_of_every_run() {
    let heard = Mutex::new(Vec::new());
    sweep(Experiment::new("queue").replications(2).on_progress(|finished, total| {
        heard.lock().unwrap().push((finished, total));
        ControlFlow::Continue(())
    }));
    assert_eq!(*heard.lock().unwrap(), [(0, 4), (1, 4), (2, 4), (3, 4), (4, 4)]);
}

#[test]
fn without_a_launcher_the_cluster_is_this_process() {
    let cluster = Cluster::join().unwrap();
    assert_eq!((cluster.rank(), cluster.size()), (0, 1));
    assert_eq!(sweep(Experiment::new("queue").cluster(&cluster)), sweep(Experiment::new("queue")));
}
