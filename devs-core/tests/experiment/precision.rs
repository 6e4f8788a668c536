//! Going on until the intervals are tight enough.

use std::sync::atomic::{AtomicU32, Ordering};

use devs_core::experiment::{Experiment, Grid, Run};
use devs_core::stats::Tally;

use crate::queue::sweep;

fn is_within(runs: &[Run], measure: &str, fraction: f64) -> bool {
    let tally: Tally = runs.iter().filter_map(|run| run.measure(measure)).collect();
    tally.confidence_interval(0.95).unwrap().half_width() <= fraction * tally.mean()
}

#[test]
fn each_point_stops_at_the_first_run_that_makes_it_precise() {
    let on = |threads| sweep(Experiment::new("queue").replications(1_000_000_000).precision(0.1).threads(threads));
    let results = on(1);
    for point in results.points() {
        let (runs, are_all_tight) = (point.runs(), |runs| is_within(runs, "stay", 0.1) && is_within(runs, "end", 0.1));
        assert!(point.is_precise() && are_all_tight(runs));
        assert!((10..runs.len()).all(|count| !are_all_tight(&runs[..count])));
    }
    assert!(results.points()[0].runs().len() < results.points()[1].runs().len(), "a busier queue varies more");
    assert_eq!(on(5), results);
}

#[test]
fn it_stops_where_scipy_would() {
    // For the first n of these values, `scipy.stats.t.interval(level, n - 1, mean, sem)` is first tight enough at:
    for (fraction, level, runs, low, high) in [
        (0.1, 0.95, 22, 13.564_930_109, 16.435_069_891),
        (0.05, 0.95, 73, 14.277_414_813, 15.777_379_707),
        (0.05, 0.8, 33, 14.268_485_570, 15.731_514_430),
        (0.05, 0.99, 124, 14.212_816_530, 15.706_538_309),
    ] {
        let count = AtomicU32::new(0);
        let run = |_, _: &()| Ok([("x", f64::from(10 + count.fetch_add(1, Ordering::Relaxed) * 7 % 11))]);
        let experiment = Experiment::new("cycle").replications(400).threads(1).confidence(level).precision(fraction);
        let tally = experiment.run_with(&Grid::new(()), run).unwrap().points()[0].tally("x");
        let interval = tally.confidence_interval(level).unwrap();
        assert_eq!(tally.count(), runs);
        assert!((interval.low() - low).abs() < 1e-8 && (interval.high() - high).abs() < 1e-8, "{interval:?}");
    }
}

#[test]
fn the_replications_are_the_limit() {
    let results = sweep(Experiment::new("queue").replications(25).precision(0.001));
    assert!(results.points().iter().all(|point| !point.is_precise() && point.runs().len() == 25));
}

#[test]
fn values_that_are_all_equal_are_precise_only_late_and_with_a_warning() {
    let run = |experiment: Experiment<'_>| {
        experiment
            .run_with(&Grid::new(()), |seed, ()| Ok([("zero", 0.0), ("near", -200.0 - (seed % 2) as f64)]))
            .unwrap()
    };
    let results = run(Experiment::new("constant").replications(1_000_000).precision(0.01));
    assert_eq!(results.points()[0].runs().len(), 300);
    assert!(
        results.to_string().contains(
            "
warning: `zero` was 0 in all 300 runs;"
        ),
        "{results}"
    );
    assert!(!run(Experiment::new("few").replications(100).precision(0.01)).points()[0].is_precise());

    // Values that are close, and not equal, need ten.
    let results = run(Experiment::new("other").replications(100).precision_of("near", 0.01));
    assert_eq!((results.points()[0].runs().len(), results.warnings()), (10, &[][..]));
}

#[test]
fn a_rare_event_is_waited_for() {
    let count = AtomicU32::new(0);
    let lost = |_, _: &()| Ok([("lost", f64::from(count.fetch_add(1, Ordering::Relaxed) % 50 == 49))]);
    let results = Experiment::new("rare").replications(2000).threads(1).precision(0.05).run_with(&Grid::new(()), lost);
    let tally = results.unwrap().points()[0].tally("lost");
    assert!(tally.count() == 2000 && (tally.mean() - 0.02).abs() < 1e-12, "{tally:?}");
}

#[test]
fn a_precision_may_be_asked_of_one_measure() {
    let results = sweep(Experiment::new("queue").replications(1000).precision_of("end", 0.05));
    let runs = results.points()[1].runs();
    assert!(is_within(runs, "end", 0.05) && !is_within(runs, "stay", 0.05));
}

#[test]
fn a_precision_of_an_unknown_measure_is_refused() {
    let experiment = Experiment::new("typo").replications(1_000_000_000).precision_of("wiat", 0.1);
    let error = experiment.run_with(&Grid::new(()), |_, ()| Ok([("wait", 1.0)])).unwrap_err();
    assert_eq!(error.to_string(), "a precision is asked of `wiat`, but the measures are: wait");
}
