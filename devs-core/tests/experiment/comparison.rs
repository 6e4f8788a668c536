//! Paired differences, and the points that may be the best.

use std::sync::atomic::{AtomicUsize, Ordering};

use devs_core::experiment::{Experiment, Grid, Point, Results};

/// A point for each row, whose runs give these values of `x`. NaN stands for a run that fails.
fn results<const N: usize>(rows: &[[f64; N]]) -> Results {
    let counts = Vec::from_iter(rows.iter().map(|_| AtomicUsize::new(0)));
    let grid = Grid::new(0).vary("plan", 0..rows.len(), |plan, value| *plan = value);
    let run = |_, &plan: &usize| {
        let value = rows[plan][counts[plan].fetch_add(1, Ordering::Relaxed)];
        if value.is_nan() { Err("broke".into()) } else { Ok([("x", value)]) }
    };
    Experiment::new("table").replications(N as u64).threads(1).run_with(&grid, run).unwrap()
}

fn names(points: Vec<&Point>) -> String {
    points.iter().map(|point| point.values()[0].as_str()).collect()
}

/// The days differ far more than the plans do.
const DAYS: [[f64; 5]; 3] =
    [[10.0, 50.0, 90.0, 30.0, 70.0], [8.0, 47.0, 88.0, 26.0, 66.0], [11.0, 48.0, 93.0, 29.0, 69.0]];

#[test]
fn differences_are_paired_and_share_the_risk() {
    // The differences of plan 1 have the mean −3 and the standard deviation 1, and those of plan 2 have 0 and 2.
    // Student's t for 4 degrees of freedom at 1 − 0.05 / (2 × 2) is 3.495406, by `scipy.stats.t.ppf`.
    let results = results(&DAYS);
    let interval = results.compare(0).difference(1, "x").unwrap();
    assert!((interval.mean() + 3.0).abs() < 1e-12 && (interval.half_width() - 3.495_406 / 5_f64.sqrt()).abs() < 1e-6);
    assert_eq!(results.compare(0).difference(0, "x"), None);
    let table = "\
Differences from plan=0; the intervals of each measure hold jointly
plan  measure  pairs  difference  ± 95%   low  high  verdict
1     x            5        -3.0    1.6  -4.6  -1.4    lower
2     x            5         0.0    3.1  -3.1   3.1  unclear";
    assert_eq!(results.compare(0).to_string(), table);

    let mut csv = Vec::new();
    results.compare(0).write_csv(&mut csv).unwrap();
    let csv = String::from_utf8(csv).unwrap();
    let start =
        "plan,measure,pairs,difference,standard_deviation,confidence,low,high,baseline\n1,x,5,-3,1,0.95,-4.5631";
    assert!(csv.starts_with(start) && csv.ends_with(",plan=0\n"), "{csv}");
}

#[test]
fn a_failed_run_costs_its_pair_and_shifts_no_other() {
    let results = results(&[[1.0, f64::NAN, 30.0, 500.0], [2.0, 9.0, 31.0, 501.0]]);
    let interval = results.compare(0).difference(1, "x").unwrap();
    assert_eq!((interval.mean(), interval.half_width()), (1.0, 0.0));
}

#[test]
fn the_best_comes_with_those_that_cannot_be_told_from_it() {
    // Plan 2 is above plan 1 by 3, 1, 5, 3 and 3: t is 4.74, against 2.776 at 1 − 0.05 / 2.
    let clear = results(&DAYS);
    assert_eq!(names(clear.lowest("x")), "1");
    assert_eq!(names(clear.highest("x")), "02");
    assert_eq!(names(clear.lowest("y")), "");
    // One run tells nothing apart.
    assert_eq!(names(results(&[[2.0], [1.0], [f64::NAN]]).lowest("x")), "10");
}
