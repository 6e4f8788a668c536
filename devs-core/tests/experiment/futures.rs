//! Many futures of one warm run.

use devs_core::blocks::{Durations, Source};
use devs_core::experiment::{Experiment, Grid};
use devs_core::prelude::*;

use crate::shop::Shop;

fn warm(shop: Shop) -> Simulation<Shop> {
    let mut simulation = Simulation::new(shop);
    simulation.run_until(1000.0).unwrap();
    simulation
}

fn figures(run: &Simulation<Shop>) -> [(&'static str, f64); 2] {
    [("served", run.model().till.statistics().served as f64), ("waiting", run.model().till.waiting() as f64)]
}

#[test]
fn futures_differ_start_from_the_warm_state_and_count_only_their_own_time() {
    // Twice as many come as can be served, so the line is about 500 long at the start, and 550 at the end.
    let warm = warm(Shop::new(1, 1, 2.0));
    let on = |threads| {
        let experiment = Experiment::new("futures").replications(100).threads(threads);
        experiment.run_from(&warm, &Grid::new(()), |_, ()| (), 1100.0, figures).unwrap()
    };
    let results = on(1);
    let [served, waiting] = ["served", "waiting"].map(|measure| results.points()[0].tally(measure));
    assert!((served.mean() - 50.0).abs() < 4.0, "{results}");
    assert!((waiting.mean() - warm.model().till.waiting() as f64 - 50.0).abs() < 6.0, "{results}");
    // Both streams vary: the variances of 100 arrivals and 50 services add up.
    assert!((110.0..200.0).contains(&waiting.variance()), "{waiting:?}");
    assert_eq!((on(3), results.warnings()), (results.clone(), &[][..]));
}

#[test]
fn each_point_changes_its_futures_and_shares_their_chance() {
    let grid = Grid::new(0).vary("limit", [0, 100_000, 200_000], |limit, value| *limit = value);
    let change = |shop: &mut Editor<'_, Shop>, &limit: &u64| shop.door.edit(|door| **door = door.clone().limit(limit));
    let results = Experiment::new("futures").run_from(&warm(Shop::new(1, 1, 0.5)), &grid, change, 1100.0, figures);
    let results = results.unwrap();
    let difference = |point| results.compare(1).difference(point, "served").unwrap();
    assert!(difference(0).high() < -70.0, "{results}");
    assert_eq!((difference(2).mean(), difference(2).half_width()), (0.0, 0.0));
}

#[test]
fn futures_that_cannot_differ_get_a_warning_and_an_end_in_the_past_is_refused() {
    let warm = warm(Shop { door: Source::new(Durations::constant(1.0)).limit(0), ..Shop::new(1, 1, 0.5) });
    let run = |end| Experiment::new("futures").run_from(&warm, &Grid::new(()), |_, ()| (), end, figures);
    assert!(run(1100.0).unwrap().warnings()[0].contains("all futures gave the same"));
    assert!(run(100.0).unwrap_err().to_string().contains("start at time 1000"));
}
