//! A watched value over time, across the runs of a point.

use std::vec::Vec;

use super::course::Course;
use super::format::Estimate;
use super::{Point, Results};
use crate::stats::Tally;

/// The runs' values at one instant.
pub(super) struct Moment {
    pub(super) time: f64,
    pub(super) estimate: Estimate,
    /// The 5th and the 95th percentile.
    pub(super) spread: [f64; 2],
}

impl Point {
    /// A [plotted](super::Experiment::plot) value at up to 201 evenly spaced times, each with a tally over the runs.
    pub fn band(&self, path: &str) -> Vec<(f64, Tally)> {
        self.samples(path).into_iter().map(|(time, values)| (time, values.into_iter().collect())).collect()
    }

    fn samples(&self, path: &str) -> Vec<(f64, Vec<f64>)> {
        Course::line_up(&Vec::from_iter(self.runs().iter().filter_map(|run| run.course(path))))
    }
}

impl Results {
    pub(super) fn bands(&self) -> impl Iterator<Item = (&Point, &str, Vec<Moment>)> {
        let moment = |(time, mut values): (f64, Vec<f64>)| {
            let estimate = Estimate::new(values.iter().copied().collect(), self.confidence());
            values.sort_by(f64::total_cmp);
            // The least value that has at least this share of the runs at or below it.
            let percentile = |share: usize| values.get((values.len() * share).div_ceil(100).max(1) - 1).copied();
            Moment { time, estimate, spread: [5, 95].map(|share| percentile(share).unwrap_or(f64::NAN)) }
        };
        self.points().iter().flat_map(move |point| {
            let moments = move |path| point.samples(path).into_iter().map(moment).collect();
            self.plots.iter().map(move |path| (point, path.as_str(), moments(path)))
        })
    }
}
