//! Runs that fail, panic or measure nonsense, beside runs that do not.

use devs_core::experiment::{Experiment, Grid};
use devs_core::prelude::*;

#[atomic(states(Lit = 1.0, Out = INF))]
struct Fuse {
    seed: u64,
}

impl Behavior for Fuse {
    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        match self.seed % 3 {
            0 => Next::fail("the fuse is wet"),
            1 => panic!("fuse {} blew up", self.seed),
            _ => Next::enter(FuseState::Out),
        }
    }
}

#[test]
fn the_other_runs_finish() {
    let experiment = Experiment::new("fuses").replications(30).threads(2);
    let results = experiment.run(&Grid::new(()), |seed, ()| Fuse { seed }, INF, |run| [("end", run.now())]).unwrap();
    let (point, mut counts) = (&results.points()[0], [0; 3]);
    for run in point.runs() {
        counts[run.seed() as usize % 3] += 1;
        match run.seed() % 3 {
            0 => assert!(run.failure().unwrap().contains("the fuse is wet"), "{run:?}"),
            1 => assert_eq!(run.failure().unwrap(), format!("panicked: fuse {} blew up", run.seed())),
            _ => assert_eq!((run.failure(), run.measure("end")), (None, Some(1.0))),
        }
    }
    assert!(!counts.contains(&0));
    assert_eq!((results.failures().count(), point.tally("end").count()), (counts[0] + counts[1], counts[2] as u64));
}

#[test]
fn an_experiment_whose_runs_all_fail_still_tells_why() {
    let experiment = Experiment::new("hopeless").replications(12).precision(0.1);
    let results = experiment.run_with(&Grid::new(()), |_, ()| Ok([("x", "one".parse::<f64>()?)])).unwrap();
    assert_eq!(results.failures().filter(|(_, run)| run.failure() == Some("invalid float literal")).count(), 12);
    assert!(!results.points()[0].is_precise());
    assert_eq!(results.to_string(), "measure  runs  mean  ± 95%  low  high");
}

#[test]
fn a_measure_given_twice_fails_the_run() {
    let results = Experiment::new("twins").run_with(&Grid::new(()), |_, ()| Ok([("x", 1.0), ("x", 2.0)])).unwrap();
    assert_eq!(results.points()[0].runs()[0].failure(), Some("two measures are called `x`"));
}

#[test]
fn values_that_are_not_finite_stay_in_the_runs_and_out_of_the_means() {
    let value = |seed: u64| [f64::NAN, INF, 4.0][seed as usize % 3];
    let results = Experiment::new("gaps").run_with(&Grid::new(()), |seed, ()| Ok([("x", value(seed))])).unwrap();
    let point = &results.points()[0];
    assert!(point.runs().iter().all(|run| run.measure("x").unwrap().to_bits() == value(run.seed()).to_bits()));
    assert_eq!(point.tally("x").mean(), 4.0);
    assert!((1..10).contains(&point.tally("x").count()));
}
