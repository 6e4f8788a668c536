//! A watched value over time, across runs.

use std::sync::atomic::{AtomicU32, Ordering};

use devs_core::experiment::{Error, Experiment, Grid, Results};
use devs_core::prelude::*;

use crate::shop::{Shop, line};

/// Counts one in each unit of time, up to `last`.
#[atomic(states(Counting = 1.0, Done = INF), watch(count, odd = (self.count % 2 == 1).then_some(self.count)))]
struct Counter {
    count: u32,
    last: u32,
}

impl Behavior for Counter {
    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.count += 1;
        Next::enter(if self.count < self.last { CounterState::Counting } else { CounterState::Done })
    }
}

fn counted(experiment: Experiment<'_>, lasts: &[u32], end: f64) -> Result<Results, Error> {
    let started = AtomicU32::new(0);
    let build = |_, _: &()| Counter { count: 0, last: lasts[started.fetch_add(1, Ordering::Relaxed) as usize] };
    let experiment = experiment.replications(lasts.len() as u64).threads(1);
    experiment.run(&Grid::new(()), build, end, |run| [("end", run.now())])
}

#[test]
fn a_sample_has_the_events_of_its_instant() {
    let results = counted(Experiment::new("plots").plot("count").plot("odd"), &[1000], 100.0).unwrap();
    let samples = results.points()[0].band("count");
    let expected = (0..=200).map(|half| (f64::from(half) / 2.0, f64::from(half / 2)));
    assert_eq!(Vec::from_iter(samples.iter().map(|(time, tally)| (*time, tally.mean()))), Vec::from_iter(expected));
    let counts = results.points()[0].band("odd").into_iter().map(|(_, tally)| tally.count());
    assert_eq!(Vec::from_iter(counts.take(6)), [0, 0, 1, 1, 0, 0]);
}

#[test]
fn runs_of_any_length_line_up_and_keep_their_last_value() {
    let lasts = [3, 999, 70];
    let results = counted(Experiment::new("plots").plot("count"), &lasts, INF).unwrap();
    let samples = results.points()[0].band("count");
    assert!((101..=201).contains(&samples.len()) && samples.last().unwrap().0 >= 999.0);
    for (time, tally) in samples {
        let expected = lasts.map(|last| time.floor().min(last.into())).iter().sum::<f64>() / 3.0;
        assert!((tally.mean() - expected).abs() < 1e-9 && tally.count() == 3, "at {time}: {tally:?}");
    }
    // Sampling does not move the clock that the measures see.
    assert_eq!(results.points()[0].tally("end").max(), 999.0);
}

#[test]
fn the_table_has_the_percentiles_of_the_runs() {
    let results = counted(Experiment::new("plots").plot("count"), &Vec::from_iter(1..=100), 200.0).unwrap();
    let mut csv = Vec::new();
    results.write_bands_csv(&mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    assert!(
        csv.starts_with("value,time,runs,mean,standard_deviation,confidence,low,high,percentile_5,percentile_95\n")
    );
    let last = csv.lines().last().unwrap();
    assert!(last.starts_with("count,200,100,50.5,29.01149") && last.ends_with(",5,95"), "{last}");
}

#[test]
fn a_journal_with_samples_is_read_and_written() {
    let sample = include_str!("samples/version-1-plot.journal");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept");
    let run = |lasts| counted(Experiment::new("plots").plot("odd").journal(&path), lasts, INF).unwrap();
    let fresh = run(&[2, 3]);
    assert_eq!(std::fs::read_to_string(&path).unwrap(), sample);
    // Only the first run is done again, so the second cannot come from the 50.
    assert_eq!(run(&[2, 50]), fresh);
}

#[test]
fn a_path_that_leads_nowhere_is_refused_or_warned_of() {
    let plot = |path| Experiment::new("plots").plot(path);
    let run = |path| plot(path).run(&Grid::new(()), |seed, ()| Shop::new(seed, 1, 0.5), 5.0, line);
    for path in ["till.wating", "tills.waiting", "waiting", ""] {
        let error = run(path).unwrap_err().to_string();
        assert!(error.contains("no watched value") && error.contains("in `till`: busy, waiting"), "{error}");
    }
    assert!(run("till[3].waiting").unwrap().warnings()[0].contains("had no value in any run"));
    assert!(plot("x").run_with(&Grid::new(()), |_, ()| Ok([("x", 0.0)])).is_err());
}
