//! Puts an experiment's results on a page.

use std::string::String;

use super::{Comparison, Results};
use crate::report::{Sample, Sweep};

impl Results {
    /// A page that plots the means, and each [plotted](super::Experiment::plot) value over time. Needs feature `report`.
    pub fn report(&self, title: impl Into<String>) -> Sweep {
        let mut page = Sweep::new(title, self.confidence());
        self.warnings().iter().for_each(|warning| page.note("Warning", warning));
        for (point, measure, estimate) in self.estimates() {
            page.add(self.settings(point), measure, estimate.tally.count(), estimate.tally.mean(), estimate.ends());
        }
        for (point, path, moments) in self.bands() {
            let samples = moments.iter().map(|moment| Sample {
                time: moment.time,
                runs: moment.estimate.tally.count(),
                mean: moment.estimate.tally.mean(),
                interval: moment.estimate.ends(),
                spread: moment.spread,
            });
            page.add_band(self.settings(point), path, samples.collect());
        }
        page
    }
}

impl Comparison<'_> {
    /// The [page of the results](Results::report), with the differences too. Needs feature `report`.
    pub fn report(&self, title: impl Into<String>) -> Sweep {
        let (results, mut page) = (self.results, self.results.report(title));
        page.set_baseline(results.settings(&results.points()[self.baseline]));
        for (point, measure, estimate) in self.rows() {
            let (pairs, mean) = (estimate.tally.count(), estimate.tally.mean());
            page.add_difference(results.settings(point), measure, pairs, mean, estimate.ends());
        }
        page
    }
}
