//! Finds the warm-up of a series, cuts the rest into batches, and tests whether their means can be trusted.

use std::{fmt, vec::Vec};

use crate::stats::Tally;

/// Few and long. With twenty, the interval misses more often on a queue, whose batch means are skewed.
const BATCHES: usize = 10;
/// Ten means say little of their own correlation, so it is tested on shorter batches.
const SHORT_BATCHES: usize = 160;
/// Three standard errors from none. It falls as one over a batch's length, so the real batches then have next to none.
const MOST_CORRELATION: f64 = 0.25;
/// A series drifts if the means of so many batches correlate with time by more than `MOST_TREND`. Independent ones do
/// that in two runs of 100,000.
const TREND_BATCHES: usize = 20;
const MOST_TREND: f64 = 0.8;

/// A reason not to trust a [steady state](super::SteadyState).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Doubt {
    /// There are too few observations, or the batches are too short to be independent.
    TooShort,
    /// The series was still drifting half-way through, or after the warm-up.
    Unsettled,
    /// Nothing varied after the warm-up.
    Constant,
    /// A value was missing, NaN or infinite.
    NotFinite,
    /// The model went passive well before the end.
    Passive,
}

impl fmt::Display for Doubt {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::TooShort => "the run is too short for a sound interval; make it several times as long",
            Self::Unsettled => "it does not settle; it needs a longer run, or has no steady state",
            Self::Constant => "it never varies after the warm-up, so the interval says nothing of rare events",
            Self::NotFinite => "for a part of the run it is missing, NaN or infinite",
            Self::Passive => "the model went passive well before the end time, so it has no steady state",
        })
    }
}

pub(super) struct Analysis {
    /// How many means at the start are left out.
    pub(super) dropped: usize,
    /// The batch means, or none.
    pub(super) batches: Tally,
    pub(super) doubt: Option<Doubt>,
}

/// `means` are those of successive stretches of one run. What is left after the `dropped` ones falls into `BATCHES`
/// equal batches, unless there is no interval at all. Of several doubts it gives the first that it tests.
pub(super) fn analyse(means: &[f64]) -> Analysis {
    let without_interval = |doubt| Analysis { dropped: 0, batches: Tally::new(), doubt: Some(doubt) };
    if !means.iter().all(|mean| mean.is_finite()) {
        return without_interval(Doubt::NotFinite);
    } else if means.len() < 2 * TREND_BATCHES {
        return without_interval(Doubt::TooShort);
    }
    let warm_up = mser(means);
    let rest = &means[warm_up..];
    let batches: Tally = batch_means(rest, BATCHES).into_iter().collect();
    let is_short = rest.len() < SHORT_BATCHES;
    let doubt = if batches.standard_deviation() <= 1e-9 * batches.mean().abs() {
        Some(if is_short { Doubt::TooShort } else { Doubt::Constant })
    } else if warm_up * 20 >= means.len() * 9 || trend(rest).abs() > MOST_TREND {
        // The search for the warm-up ends at the middle. A minimum at or near there is one that it has not found.
        Some(Doubt::Unsettled)
    } else if is_short || likeness_of_neighbours(rest) > MOST_CORRELATION {
        Some(Doubt::TooShort)
    } else {
        None
    };
    Analysis { dropped: warm_up + rest.len() % BATCHES, batches, doubt }
}

/// White's rule: the first start, in the first half, that makes least the rest's squared deviations over its count
/// squared. Later starts are not tried, as a short tail is often calm by chance.
fn mser(means: &[f64]) -> usize {
    let (mut rest, mut least, mut best) = (Tally::new(), f64::INFINITY, 0);
    for (start, &mean) in means.iter().enumerate().rev() {
        rest.record(mean);
        let count = rest.count() as f64;
        let error = rest.variance() * (count - 1.0) / (count * count);
        if start <= means.len() / 2 && error <= least {
            (least, best) = (error, start);
        }
    }
    best
}

/// What does not fill a batch is left out at the start.
fn batch_means(means: &[f64], count: usize) -> Vec<f64> {
    let batches = means[means.len() % count..].chunks(means.len() / count);
    batches.map(|batch| batch.iter().sum::<f64>() / batch.len() as f64).collect()
}

fn trend(means: &[f64]) -> f64 {
    correlation(&batch_means(means, TREND_BATCHES), &Vec::from_iter((0..TREND_BATCHES).map(|place| place as f64)))
}

fn likeness_of_neighbours(means: &[f64]) -> f64 {
    let batches = batch_means(means, SHORT_BATCHES);
    correlation(&batches[..SHORT_BATCHES - 1], &batches[1..])
}

fn correlation(first: &[f64], second: &[f64]) -> f64 {
    let [a, b] = [first, second].map(|values| Tally::from_iter(values.iter().copied()));
    let products: f64 = first.iter().zip(second).map(|(x, y)| (x - a.mean()) * (y - b.mean())).sum();
    products / (a.standard_deviation() * b.standard_deviation() * (first.len() - 1) as f64)
}
