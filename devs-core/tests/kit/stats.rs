//! The statistics against hand calculation, printed tables, numpy 2.4 and scipy 1.17.

use devs_core::stats::{Histogram, Quantiles, Tally, TimeWeighted};

fn sample() -> impl Iterator<Item = f64> {
    (0..23).map(|i| f64::from(i * i * 37 % 101) / 7.0 + f64::from((i % 5) * (i % 3)) * 4.5 - 3.0)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} against {expected}");
}

#[test]
fn a_tally_agrees_with_numpy_and_scipy() {
    let tally: Tally = sample().collect();
    let interval = tally.confidence_interval(0.95).unwrap();
    let found =
        [tally.mean(), tally.variance(), tally.standard_deviation(), tally.max(), interval.low(), interval.high()];
    let expected = [
        12.70496894409938,
        144.15737678470597,
        12.006555575380725,
        44.57142857142857,
        7.51294496973022,
        17.896992918468538,
    ];
    found.into_iter().zip(expected).for_each(|(found, expected)| assert_near(found, expected, 1e-9));
}

#[test]
fn quantiles_agree_with_numpys_inverted_cdf() {
    let quantiles: Quantiles = sample().collect();
    let expected = [
        (0.04, -3.0),
        (0.05, -0.714),
        (0.25, 4.714),
        (0.5, 7.857),
        (0.75, 21.714),
        (0.9, 27.571),
        (0.95, 30.429),
        (0.99, 44.571),
    ];
    expected.into_iter().for_each(|(share, expected)| assert_near(quantiles.quantile(share), expected, 0.01));
    assert_eq!([1.0, 100.0].into_iter().collect::<Quantiles>().quantile(0.99), 100.0);
    assert_eq!([1.0, 100.0].into_iter().collect::<Quantiles>().quantile(0.5), 1.0);
}

#[test]
fn a_histogram_and_a_mean_over_time_agree_with_numpy() {
    let mut histogram = Histogram::new(0.0..30.0, 5);
    histogram.extend(sample());
    assert!(histogram.bins().map(|(_, count)| count).eq([4, 7, 1, 4, 2]));
    assert_eq!((histogram.below(), histogram.above()), (3, 2));

    let (mut level, mut now) = (TimeWeighted::new(0.0, 0.0), 0.0);
    for (value, weight) in sample().zip((1..).map(|i| f64::from(i % 4 + 1))) {
        level.set(now, value);
        now += weight;
    }
    assert_near(level.mean(now), 13.205811138014525, 1e-12);
}

#[test]
fn critical_values_agree_with_scipy() {
    let table = [
        (1, 0.5, 1.0),
        (1, 0.999999, 636619.7722780723),
        (2, 0.95, 4.302652729749462),
        (5, 0.01, 0.013171984672646872),
        (300, 0.9999, 3.943541602422215),
        (1_000, 0.99, 2.580754698065951),
        (1_001, 0.99, 2.5807497687505245),
        (50_000, 0.95, 1.9600114310936798),
    ];
    table
        .into_iter()
        .for_each(|(freedom, level, expected)| assert_near(critical_value(freedom, level), expected, 1e-7));
}

#[test]
fn extreme_values_give_one_mean_in_any_order_and_any_merging() {
    const INF: f64 = f64::INFINITY;
    let cases = [
        ([1.0, 2.0, INF], INF, f64::NAN),
        ([-INF, 2.0, -INF], -INF, f64::NAN),
        ([-INF, 2.0, INF], f64::NAN, f64::NAN),
        ([1.5e308, -1.5e308, 1.5e308], 5e307, INF),
    ];
    for (mut values, mean, variance) in cases {
        for turn in 0..9 {
            values.rotate_left(usize::from(turn % 3 == 0));
            let mut tally: Tally = values[..turn % 3].iter().copied().collect();
            tally.merge(&values[turn % 3..].iter().copied().collect());
            assert_eq!(
                format!("{:.9e} {}", tally.mean(), tally.variance()),
                format!("{mean:.9e} {variance}"),
                "{values:?}"
            );
        }
    }
}

#[test]
fn merged_quantiles_equal_those_of_everything() {
    let values: Vec<f64> = sample().chain([0.0, 1e-9, 1e15]).collect();
    let whole: Quantiles = values.iter().copied().collect();
    for cut in 0..=values.len() {
        let mut merged: Quantiles = values[..cut].iter().copied().collect();
        merged.merge(&values[cut..].iter().copied().collect());
        assert_eq!(merged.count(), 26);
        assert!(
            (0..=26).map(|rank| f64::from(rank) / 26.0).all(|share| merged.quantile(share) == whole.quantile(share))
        );
    }
}

#[test]
fn a_pause_is_left_out_of_a_mean_over_time() {
    let mut level = TimeWeighted::new(0.0, 2.0);
    level.pause(3.0);
    level.set(5.0, 6.0);
    assert_eq!((level.integral(9.0), level.mean(9.0)), (6.0, 2.0));
    level.resume(10.0);
    assert_eq!((level.integral(11.0), level.mean(11.0)), (12.0, 3.0));
}

#[test]
fn a_tally_keeps_the_variance_of_values_far_from_zero() {
    let tally: Tally = [4.0, 7.0, 13.0, 16.0].map(|value| value + 1e9).into_iter().collect();
    assert_eq!((tally.count(), tally.mean(), tally.variance()), (4, 1e9 + 10.0, 30.0));
    assert_eq!((tally.min(), tally.max()), (1e9 + 4.0, 1e9 + 16.0));
}

#[test]
fn figures_that_the_data_do_not_define_are_nan() {
    let mut tally = Tally::new();
    assert!([tally.mean(), tally.variance(), tally.min(), tally.max()].iter().all(|figure| figure.is_nan()));
    tally.record(-2.0);
    assert_eq!((tally.mean(), tally.max(), tally.confidence_interval(0.95)), (-2.0, -2.0, None));
    assert!(tally.variance().is_nan());
    tally.extend([f64::NAN, 1.0]);
    assert!([tally.mean(), tally.variance(), tally.min(), tally.max()].iter().all(|figure| figure.is_nan()));
    tally.reset();
    assert_eq!(tally, Tally::default());
}

#[test]
fn merged_tallies_equal_one_of_everything() {
    let values = [3.0, -1.0, 4.0, 1.5, 9.0, 2.5];
    let whole: Tally = values.into_iter().collect();
    for cut in 0..=values.len() {
        let mut merged: Tally = values[..cut].iter().copied().collect();
        merged.merge(&values[cut..].iter().copied().collect());
        assert_eq!((merged.count(), merged.min(), merged.max()), (6, -1.0, 9.0));
        assert!((merged.mean() - whole.mean()).abs() < 1e-12 && (merged.variance() - whole.variance()).abs() < 1e-12);
    }
}

fn critical_value(freedom: u32, level: f64) -> f64 {
    let tally: Tally = (0..=freedom).map(f64::from).collect();
    let standard_error = tally.standard_deviation() / f64::from(freedom + 1).sqrt();
    tally.confidence_interval(level).unwrap().half_width() / standard_error
}

#[test]
fn intervals_follow_the_table_of_students_t() {
    let table = [
        (1, 0.95, 12.706),
        (1, 0.99, 63.657),
        (2, 0.90, 2.920),
        (9, 0.95, 2.262),
        (9, 0.999, 4.781),
        (30, 0.99, 2.750),
        (120, 0.95, 1.980),
        (1_000, 0.95, 1.962),
        (1_000_000, 0.95, 1.960),
    ];
    for (freedom, level, expected) in table {
        let found = critical_value(freedom, level);
        assert!((found - expected).abs() < 0.0005, "{freedom} degrees of freedom at {level}: {found}");
    }
}

#[test]
fn intervals_narrow_smoothly_where_the_method_changes() {
    for level in [0.5, 0.95, 0.999] {
        let [before, last, after] = [999, 1_000, 1_001].map(|freedom| critical_value(freedom, level));
        assert!(((last - after) / (before - last) - 1.0).abs() < 0.01, "{level}: {before} {last} {after}");
    }
}

#[test]
#[should_panic(expected = "such as 0.95, not 95")]
fn a_level_in_percent_is_refused() {
    Tally::new().confidence_interval(95.0);
}

#[test]
fn a_level_is_weighted_by_how_long_it_held() {
    let mut level = TimeWeighted::new(2.0, 1.0);
    assert!(level.mean(2.0).is_nan());
    level.set(4.0, 100.0);
    level.set(4.0, 3.0);
    assert_eq!((level.integral(10.0), level.mean(10.0)), (20.0, 2.5));
    level.reset(10.0);
    level.set(11.0, 5.0);
    assert_eq!(level.mean(12.0), 4.0);
}

#[test]
fn changes_before_the_start_only_set_the_level() {
    let mut level = TimeWeighted::new(10.0, 0.0);
    level.set(1.0, 50.0);
    level.set(9.0, 2.0);
    assert!(level.mean(9.5).is_nan());
    assert_eq!(level.mean(20.0), 2.0);
}

#[test]
fn a_value_on_an_edge_falls_in_the_bin_that_starts_there() {
    for bins in 1..60 {
        let mut histogram = Histogram::new(-0.3..0.8, bins);
        let edges: Vec<f64> = histogram.bins().flat_map(|(bin, _)| [bin.start, bin.end.next_down()]).collect();
        histogram.extend(edges);
        assert!(histogram.bins().all(|(_, count)| count == 2), "{histogram:?}");
    }
}

#[test]
fn a_histogram_loses_nothing() {
    let mut histogram = Histogram::new(0.0..2.0, 2);
    histogram.extend([-1.0, 0.5, 2.0, f64::INFINITY, f64::NAN]);
    assert_eq!((histogram.below(), histogram.above(), histogram.count()), (1, 2, 5));
    let chart = histogram.to_string();
    let bars: Vec<usize> = chart.lines().map(|line| line.matches('#').count()).collect();
    assert_eq!(bars, [20, 20, 0, 40, 20], "{chart}");
    histogram.reset();
    assert_eq!(histogram, Histogram::new(0.0..2.0, 2));
}

#[test]
#[should_panic(expected = "not 3.0..1.0")]
fn a_backward_range_is_refused() {
    Histogram::new(3.0..1.0, 4);
}

#[test]
fn quantiles_are_within_one_percent_over_many_magnitudes() {
    let mut values: Vec<f64> = (0..4_000).map(|n| 1e-6 * 1.007_f64.powi(n * 7 % 4_000)).collect();
    values.extend((0..1_001).map(|n| -f64::from(n)));
    let quantiles: Quantiles = values.iter().copied().collect();
    values.sort_by(f64::total_cmp);
    for share in (0..=64).map(|step| f64::from(step) / 64.0) {
        let covers = |value: &f64| values.partition_point(|other| other <= value) as f64 / 5_001.0 >= share;
        let exact = values.iter().copied().find(covers).unwrap();
        assert!((quantiles.quantile(share) - exact).abs() <= 0.010_001 * exact.abs(), "{share}");
    }
}

#[test]
fn quantiles_keep_the_greatest_magnitudes_of_a_span_that_is_too_wide() {
    let rising: Vec<f64> = (-10..=30).map(|power| 10_f64.powi(power)).collect();
    let falling = rising.iter().rev().copied().collect();
    let leaping = [&rising[..3], &rising[40..], &rising[3..40]].concat();
    for values in [rising.clone(), falling, leaping] {
        let quantiles: Quantiles = values.into_iter().collect();
        assert_eq!((quantiles.count(), quantiles.quantile(0.0), quantiles.quantile(1.0)), (41, rising[0], rising[40]));
        for (rank, exact) in rising.iter().enumerate().take(40).skip(1) {
            let estimate = quantiles.quantile((rank as f64 + 0.5) / 41.0);
            let expected = exact.max(1e30 / 2_f64.powi(64));
            assert!((estimate / expected - 1.0).abs() < if rank > 20 { 0.01 } else { 0.03 }, "{estimate} for {exact}");
        }
    }
}

#[test]
fn quantiles_stay_within_what_was_seen() {
    let mut quantiles: Quantiles = [7.0; 5].into_iter().collect();
    assert_eq!(quantiles.quantile(0.5), 7.0);
    quantiles.record(f64::INFINITY);
    assert!(quantiles.quantile(0.5).is_nan() && quantiles.count() == 6);
    quantiles.reset();
    assert!(quantiles.quantile(0.5).is_nan() && quantiles.count() == 0);
}

#[cfg(feature = "serde")]
#[test]
fn statistics_go_on_after_being_saved_even_when_empty() {
    type All = (Tally, Quantiles, Histogram, TimeWeighted);
    let mut all: All = (Tally::new(), Quantiles::new(), Histogram::new(0.0..4.0, 2), TimeWeighted::new(0.0, 0.0));
    for value in [1.0, 2.0, 3.0] {
        all = serde_json::from_str(&serde_json::to_string(&all).unwrap()).unwrap();
        all.0.record(value);
        all.1.record(value);
        all.2.record(value);
        all.3.set(value, value);
    }
    assert_eq!((all.0.variance(), all.1.quantile(0.0), all.2.count(), all.3.mean(4.0)), (1.0, 1.0, 3, 1.5));
}

/// The other statistics are in the blocks' sample.
#[cfg(feature = "serde")]
#[test]
fn a_stored_histogram_is_still_read_and_written_the_same() {
    let sample = r#"{"range":{"start":0.0,"end":4.0},"counts":[1,0],"below":0,"above":1,"not_numbers":0}"#;
    let mut histogram = Histogram::new(0.0..4.0, 2);
    histogram.extend([1.0, 9.0]);
    assert_eq!(serde_json::to_string(&histogram).unwrap(), sample);
    assert_eq!(serde_json::from_str::<Histogram>(sample).unwrap(), histogram);
}
