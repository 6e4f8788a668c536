//! Going on from a journal, and refusing the wrong one.

use std::fs;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use devs_core::experiment::{Error, Experiment, Grid, Results};
use devs_core::prelude::*;
use tempfile::TempDir;

use crate::queue::{Queue, measures, rates, sweep};

/// Three replications of [`run`], written by the first release.
const VERSION_1: &[u8] = include_bytes!("samples/version-1.journal");

fn scratch() -> (TempDir, PathBuf) {
    let directory = TempDir::new().unwrap();
    let path = directory.path().join("runs.journal");
    (directory, path)
}

fn dice() -> Experiment<'static> {
    Experiment::new("dice").seed(7).replications(3).threads(1)
}

fn sides() -> Grid<u32> {
    Grid::new(0).vary("sides", [6, 20], |sides, value| *sides = value)
}

/// The results, and how many runs were done for them.
fn run(experiment: Experiment<'_>, grid: &Grid<u32>) -> Result<(Results, u64), Error> {
    let count = AtomicU64::new(0);
    let results = experiment.run_with(grid, |seed, &sides| {
        count.fetch_add(1, Ordering::Relaxed);
        let roll = (seed % u64::from(sides)) as f64;
        Ok([("third", roll / 3.0), ("odd", [f64::NAN, -INF, -0.0, 5e-324][seed as usize % 4])])
    });
    Ok((results?, count.into_inner()))
}

fn csv(results: &Results) -> String {
    let mut bytes = Vec::new();
    results.write_runs_csv(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Returns how many runs it took to get the right results from a journal with this content.
fn resume(path: &Path, content: &[u8]) -> u64 {
    fs::write(path, content).unwrap();
    let (results, count) = run(dice().journal(path), &sides()).unwrap();
    assert_eq!(csv(&results), csv(&run(dice(), &sides()).unwrap().0));
    count
}

fn assert_refused(content: &[u8], attempt: impl FnOnce(&Path) -> Option<Error>, cause: &str) {
    let (_directory, path) = scratch();
    fs::write(&path, content).unwrap();
    let message = attempt(&path).unwrap_or_else(|| panic!("accepted, but {cause}")).to_string();
    assert!(message.contains(cause) && message.contains("runs.journal"), "{message}");
    assert!(fs::read(&path).unwrap() == content, "a refused file was changed");
}

#[test]
fn version_1_is_read_and_written() {
    let (_directory, path) = scratch();
    assert_eq!(resume(&path, VERSION_1), 1, "only the run that confirms the model");
    assert_eq!(resume(&path, b""), 6);
    assert_eq!(String::from_utf8(fs::read(&path).unwrap()).unwrap(), String::from_utf8_lossy(VERSION_1));
}

#[test]
fn a_journal_cut_anywhere_goes_on_from_its_whole_lines() {
    let (_directory, path) = scratch();
    let is_near_line_end = |end: usize| VERSION_1[end.saturating_sub(2)..=end].contains(&b'\n');
    for end in (0..VERSION_1.len()).filter(|&end| end % 23 == 0 || is_near_line_end(end)) {
        let kept = VERSION_1[..end].iter().filter(|&&byte| byte == b'\n').count().saturating_sub(2) as u64;
        assert_eq!(resume(&path, &VERSION_1[..end]), 6 - kept + kept.min(1), "cut at {end}");
        assert!(fs::read(&path).unwrap() == VERSION_1, "cut at {end}");
    }
}

#[test]
fn a_damaged_run_is_done_again() {
    let (_directory, path) = scratch();
    let mut damaged = VERSION_1.to_vec();
    damaged[VERSION_1.len() - 150] ^= 1;
    assert_eq!(resume(&path, &damaged), 2);
    assert_eq!(resume(&path, &[VERSION_1, &[0; 4096]].concat()), 1);
    assert!(fs::read(&path).unwrap() == VERSION_1);
}

#[test]
fn line_ends_from_windows_are_read() {
    let (_directory, path) = scratch();
    assert_eq!(resume(&path, String::from_utf8_lossy(VERSION_1).replace('\n', "\r\n").as_bytes()), 1);
}

#[test]
fn the_number_of_replications_may_change() {
    let (_directory, path) = scratch();
    fs::write(&path, VERSION_1).unwrap();
    for (replications, runs) in [(5, 1 + 4), (2, 1), (5, 1)] {
        let (results, count) = run(dice().replications(replications).journal(&path), &sides()).unwrap();
        assert_eq!((csv(&results), count), (csv(&run(dice().replications(replications), &sides()).unwrap().0), runs));
    }
}

#[test]
fn a_stopped_experiment_goes_on_to_the_same_results() {
    let (_directory, path) = scratch();
    let experiment = || Experiment::new("queue").replications(500).precision(0.1).threads(3);
    let stopping = |finished, _| if finished < 25 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let first = experiment().journal(&path).on_progress(stopping);
    let error = first.run(&rates(), |seed, &rate| Queue::new(seed, rate, 50), INF, measures).unwrap_err();
    assert!(error.is_stopped());
    assert!(fs::read_to_string(&path).unwrap().lines().count() >= 2 + 25);
    assert_eq!(sweep(experiment().journal(&path)), sweep(experiment()));
}

#[test]
fn a_failed_run_is_tried_again() {
    let (_directory, path) = scratch();
    let flaky =
        |seed: u64, _: &()| if seed.is_multiple_of(2) { Err("the disk is full".into()) } else { Ok([("x", 1.0)]) };
    let experiment = Experiment::new("flaky").journal(path);
    assert!(experiment.run_with(&Grid::new(()), flaky).unwrap().failures().count() > 0);
    assert_eq!(experiment.run_with(&Grid::new(()), |_, ()| Ok([("x", 1.0)])).unwrap().failures().count(), 0);
}

#[test]
fn the_journal_of_another_experiment_is_refused() {
    let doubled = Grid::new(0).vary("sides", [6, 20], |sides, value| *sides = 2 * value);
    for (experiment, grid, cause) in [
        (Experiment::new("cards").seed(7), sides(), "it is for `dice`, and this is `cards`"),
        (dice().seed(8), sides(), "its seed is 7, not 8"),
        (dice().common_random_numbers(false), sides(), "it uses common random numbers"),
        (dice(), Grid::new(6), "other parameters or values"),
        (dice(), doubled, "its fixed parameters"),
    ] {
        assert_refused(VERSION_1, |path| run(experiment.journal(path), &grid).err(), cause);
    }
}

#[test]
fn the_journal_of_a_changed_model_is_refused() {
    let more = |path: &Path| dice().replications(50).threads(4).journal(path);
    let (changed, broken) = (|_, _: &u32| Ok([("third", 0.5)]), |_, _: &u32| Ok([("third", "".parse::<f64>()?)]));
    assert_refused(VERSION_1, |path| more(path).run_with(&sides(), changed).err(), "now gives other measures");
    assert_refused(VERSION_1, |path| more(path).run_with(&sides(), broken).err(), "now fails");
}

#[test]
fn another_end_time_is_another_experiment() {
    let (_directory, path) = scratch();
    sweep(Experiment::new("queue").journal(&path));
    let build = |seed, rate: &f64| Queue::new(seed, *rate, 50);
    let shorter = |path: &Path| Experiment::new("queue").journal(path).run(&rates(), build, 1e6, measures).err();
    assert_refused(&fs::read(path).unwrap(), shorter, "end time");
}

#[test]
fn a_file_that_is_no_journal_is_refused() {
    let text = String::from_utf8_lossy(VERSION_1);
    for (content, cause) in [
        (b"sides,third\n6,1\n".to_vec(), "not an experiment's journal"),
        (vec![0xFF; 100_000], "not an experiment's journal"),
        (text.replace("devs-journal 1", "devs-journal 2").into(), "version 2"),
        (text.replace("dice", "mice").into(), "header is damaged"),
        ([VERSION_1, &vec![b'['; 17 << 20]].concat(), "longer than 16 MiB"),
    ] {
        assert_refused(&content, |path| run(dice().journal(path), &sides()).err(), cause);
    }
    let (directory, path) = scratch();
    assert!(run(dice().journal(directory.path()), &sides()).unwrap_err().to_string().contains("not an ordinary file"));
    assert!(run(dice().journal(path.join("below")), &sides()).unwrap_err().to_string().contains("below"));
}

#[test]
fn two_experiments_cannot_share_a_journal() {
    let (_directory, path) = scratch();
    let second = |_, _: &u32| Ok([("runs", run(dice().journal(&path), &sides())?.1 as f64)]);
    let first = dice().journal(&path).run_with(&sides(), second).unwrap();
    assert!(first.points()[0].runs()[0].failure().unwrap().contains("another experiment is using it"));
}
