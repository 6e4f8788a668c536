//! The tables, as text and as CSV.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

use devs_core::experiment::{Experiment, Grid, Results};

/// Three runs at one point, which give 2, 4 and 6 times `scale`.
fn three_runs(parameter: &str, value: &str, measure: &str, scale: f64) -> Results {
    let (grid, count) = (Grid::new(()).vary(parameter, [value], |(), _| ()), AtomicUsize::new(1));
    let run = |_, _: &()| Ok([(measure, 2.0 * scale * count.fetch_add(1, Ordering::Relaxed) as f64)]);
    Experiment::new("three").replications(3).threads(1).run_with(&grid, run).unwrap()
}

fn rows(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Vec<Vec<String>> {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(&bytes[..]);
    reader.into_deserialize().map(Result::unwrap).collect()
}

#[test]
fn the_text_table_is_rounded_to_the_interval() {
    let table = three_runs("tellers", "2", "wait", 1.0).to_string();
    assert_eq!(
        table,
        "tellers  measure  runs  mean  ± 95%   low  high\n2        wait        3   4.0    5.0  -1.0   9.0"
    );

    for (scale, figures) in [
        (1e-3, "0.0040 0.0050 -0.0010 0.0090"),
        (1e3, "4000 4968 -968 8968"),
        (1e-30, "4.0e-30 5.0e-30 -1e-30 9.0e-30"),
        (0.0, "0 0 0 0"),
        (f64::NAN, "- - - -"),
    ] {
        let table = three_runs("n", "2", "wait", scale).to_string();
        assert_eq!(table.lines().nth(1).unwrap().split_whitespace().skip(3).collect::<Vec<_>>().join(" "), figures);
    }
}

#[test]
fn the_means_have_students_interval() {
    let rows = rows(|out| three_runs("tellers", "2", "wait", 1.0).write_means_csv(out));
    assert_eq!(rows[0], ["tellers", "measure", "runs", "mean", "standard_deviation", "confidence", "low", "high"]);
    assert_eq!(rows[1][..6], ["2", "wait", "3", "4", "2", "0.95"]);
    // `scipy.stats.t.interval(0.95, 2, 4, scipy.stats.sem([2, 4, 6]))`
    assert!((rows[1][6].parse::<f64>().unwrap() + 0.968_275_423).abs() < 1e-8);
    assert!((rows[1][7].parse::<f64>().unwrap() - 8.968_275_423).abs() < 1e-8);
}

#[test]
fn one_run_has_a_mean_and_no_interval() {
    let results = Experiment::new("one").replications(1).run_with(&Grid::new(()), |_, ()| Ok([("x", 0.25)])).unwrap();
    assert_eq!(rows(|out| results.write_means_csv(out))[1], ["x", "1", "0.25", "", "0.95", "", ""]);
    assert!(results.to_string().ends_with("1  0.25      -    -     -"), "{results}");
}

#[test]
fn the_runs_have_their_seeds_and_exact_values() {
    let results = three_runs("tellers", "2", "wait", 0.1);
    let (rows, seed) = (rows(|out| results.write_runs_csv(out)), results.points()[0].runs()[2].seed().to_string());
    assert_eq!(rows[0], ["tellers", "replication", "seed", "wait", "failure"]);
    assert_eq!(rows[3], ["2", "2", &seed, "0.6000000000000001", ""]);
}

#[test]
fn text_stays_text() {
    let results = three_runs("=cmd()", "a,\"b\"\n\u{1b}[2J", "@SUM(A1)", -1.0);
    let runs = rows(|out| results.write_runs_csv(out));
    assert_eq!(
        [&runs[0][0], &runs[0][3], &runs[1][0], &runs[1][3]],
        ["'=cmd()", "'@SUM(A1)", "a,\"b\"\n\u{1b}[2J", "-2"]
    );
    assert_eq!(rows(|out| results.write_means_csv(out))[1][1], "'@SUM(A1)");
    assert!(results.to_string().lines().count() == 2 && !results.to_string().contains('\u{1b}'));
}

#[test]
fn a_full_writer_is_an_error() {
    let error = three_runs("n", "2", "wait", 1.0).write_runs_csv(&mut [0; 10][..]).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::WriteZero);
}

#[test]
fn measures_keep_their_order_and_their_values_whatever_their_names() {
    let run = |_, _: &()| Ok([("wait", 1.0), ("cost", 2.0), ("lost", 3.0)]);
    let results = Experiment::new("order").replications(1).run_with(&Grid::new(()), run).unwrap();
    let rows = rows(|out| results.write_runs_csv(out));
    assert_eq!([&rows[0][2..5], &rows[1][2..5]], [["wait", "cost", "lost"], ["1", "2", "3"]]);
    assert_eq!(results.points()[0].runs()[0].measure("other"), None);
}
