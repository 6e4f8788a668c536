//! How often each method's 95% statement is true of a queue whose answer is known.

use devs_core::experiment::{Experiment, Grid, Results, SteadyState};
use devs_core::prelude::*;

use crate::shop::{Shop, in_theory, line};

/// Each takes a seed, and says whether that trial covered the truth.
type Trial = fn(u64) -> bool;
const METHODS: [(&str, Trial); 6] = [
    ("joint differences", differences),
    ("the best among ties", best),
    ("futures", futures),
    ("steady state of a watched value", steady_line),
    ("steady state of a tally", steady_wait),
    ("band", band),
];

fn experiment(seed: u64, replications: u64) -> Experiment<'static> {
    Experiment::new("coverage").seed(seed).replications(replications).threads(1)
}

fn sweep(experiment: Experiment<'_>, loads: &[f64]) -> Results {
    let grid = Grid::new(0.0).vary("point", 0..loads.len(), |load, place| *load = loads[place]);
    let build = |seed, &load: &f64| {
        let Shop { door, till } = Shop::new(seed, 1, load);
        Shop { door, till: till.warm_up(30.0) }
    };
    experiment.run(&grid, build, 330.0, line).unwrap()
}

fn differences(seed: u64) -> bool {
    const LOADS: [f64; 4] = [0.4, 0.2, 0.3, 0.5];
    let results = sweep(experiment(seed, 20), &LOADS);
    let truth = |point: usize| in_theory(LOADS[point]) - in_theory(LOADS[0]);
    (1..4).all(|point| results.compare(0).difference(point, "line").unwrap().contains(truth(point)))
}

/// The hardest case: the first is the best by a hair.
fn best(seed: u64) -> bool {
    let results = sweep(experiment(seed, 10).common_random_numbers(false), &[0.4, 0.400_001, 0.400_001]);
    results.lowest("line").iter().any(|point| point.values() == ["0"])
}

/// The futures are long enough for their common start to move the mean by a small part of the interval.
fn futures(seed: u64) -> bool {
    let mut warm = Simulation::new(Shop::new(seed, 1, 0.4));
    warm.run_until(100.0).unwrap();
    let results = experiment(seed, 20).run_from(&warm, &Grid::new(()), |_, ()| (), 700.0, line).unwrap();
    results.points()[0].tally("line").confidence_interval(0.95).unwrap().contains(in_theory(0.4))
}

fn steady_line(seed: u64) -> bool {
    let steady = SteadyState::of_watched(&mut Simulation::new(Shop::new(seed, 1, 0.5)), "till.waiting", 30_000.0, 0.95);
    steady.unwrap().interval().unwrap().contains(in_theory(0.5))
}

fn steady_wait(seed: u64) -> bool {
    let mut simulation = Simulation::new(Shop::new(seed, 1, 0.5));
    let steady = SteadyState::of_tally(&mut simulation, |shop| &shop.till.statistics().wait, 30_000.0, 0.95);
    steady.unwrap().interval().unwrap().contains(in_theory(0.5))
}

/// With servers to spare and a mean service of 10, the mean number busy at time t is 10 (1 − exp(−t / 10)).
fn band(seed: u64) -> bool {
    let experiment = experiment(seed, 20).plot("till.busy");
    let results = experiment.run(&Grid::new(()), |seed, ()| Shop::new(seed, 100, 10.0), 20.0, line).unwrap();
    let (time, busy) = &results.points()[0].band("till.busy")[100];
    busy.confidence_interval(0.95).unwrap().contains(10.0 * (1.0 - (-time / 10.0).exp()))
}

fn assert_coverage(trials: u64, percent: std::ops::RangeInclusive<f64>) {
    let shares = METHODS
        .map(|(name, covers)| (name, 100.0 * (0..trials).filter(|&seed| covers(seed)).count() as f64 / trials as f64));
    println!("{shares:#?}");
    assert!(shares.iter().all(|(_, share)| percent.contains(share)), "{shares:?}");
}

/// At a true 95%, fewer than 34 of 40 come up once in 300 times.
#[test]
fn each_method_covers_the_truth_in_most_of_a_few_trials() {
    assert_coverage(40, 85.0..=100.0);
}

#[test]
#[ignore = "takes minutes without --release"]
fn each_method_covers_the_truth_in_92_to_98_percent_of_1000_trials() {
    assert_coverage(1000, 92.0..=98.0);
}
