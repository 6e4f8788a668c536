//! What an experiment found, by point and by run.

use std::collections::BTreeSet;
use std::{string::String, vec::Vec};

use super::course::Course;
use super::design::{Design, Measure, Outcome};
use super::format::point_name;
use super::series::Series;
use crate::stats::Tally;

/// Every run of an experiment. It displays as a table of means and confidence intervals, and then the warnings.
#[derive(Clone, Debug, PartialEq)]
pub struct Results {
    parameters: Vec<String>,
    measures: Vec<String>,
    confidence: f64,
    points: Vec<Point>,
    pub(super) plots: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// The runs at one point of the grid.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    values: Vec<String>,
    runs: Vec<Run>,
    is_precise: bool,
}

/// One run: its seed, and its measures or why it failed.
#[derive(Clone, Debug, PartialEq)]
pub struct Run {
    seed: u64,
    /// The measures are sorted by name.
    outcome: Outcome,
}

impl Results {
    pub(super) fn new(design: &Design, confidence: f64, plots: Vec<String>, series: Vec<Series>) -> Self {
        let mut seen = BTreeSet::new();
        let all_measures =
            series.iter().flat_map(|series| &series.outcomes).flatten().flat_map(|findings| &findings.measures);
        let measures = all_measures.map(|measure| &measure.0).filter(|&name| seen.insert(name)).cloned().collect();

        let points = series.into_iter().enumerate().map(|(point, series)| {
            let run = |(outcome, replication)| Run::new(design.ticket(point, replication).seed, outcome);
            let runs = series.outcomes.into_iter().zip(0..).map(run).collect();
            Point { values: design.layout.values(point), runs, is_precise: series.is_precise }
        });
        let parameters = design.layout.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        Self { parameters, measures, confidence, points: points.collect(), plots, warnings: Vec::new() }
    }

    /// The names of the varied parameters.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// The names of the measures, in the order in which the runs gave them.
    pub fn measures(&self) -> &[String] {
        &self.measures
    }

    /// The level of the tables' intervals.
    pub fn confidence(&self) -> f64 {
        self.confidence
    }

    /// The grid's points, with the last parameter changing fastest.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// What makes the figures mean less than they seem to, such as a precision met by values that are all equal.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Each parameter's name with its value at `point`.
    pub(crate) fn settings(&self, point: &Point) -> Vec<(String, String)> {
        self.parameters.iter().cloned().zip(point.values.iter().cloned()).collect()
    }

    pub(crate) fn name_of(&self, point: &Point) -> String {
        point_name(&self.settings(point))
    }

    /// The runs that failed or panicked, each with its point.
    pub fn failures(&self) -> impl Iterator<Item = (&Point, &Run)> {
        let runs = self.points.iter().flat_map(|point| point.runs.iter().map(move |run| (point, run)));
        runs.filter(|(_, run)| run.outcome.is_err())
    }
}

impl Point {
    /// The values of the [parameters](Results::parameters) here, as they display.
    pub fn values(&self) -> &[String] {
        &self.values
    }

    /// The runs, by replication, failed ones included.
    pub fn runs(&self) -> &[Run] {
        &self.runs
    }

    /// A measure over the runs that gave it a finite value: its mean, its confidence interval and how many they were.
    pub fn tally(&self, measure: &str) -> Tally {
        self.runs.iter().filter_map(|run| run.measure(measure)).filter(|value| value.is_finite()).collect()
    }

    /// Whether a [precision](super::Experiment::precision) was asked for and reached. If values that are all equal
    /// reached it, there is a [warning](Results::warnings).
    pub fn is_precise(&self) -> bool {
        self.is_precise
    }
}

impl Run {
    fn new(seed: u64, mut outcome: Outcome) -> Self {
        outcome.iter_mut().for_each(|findings| findings.measures.sort_unstable_by(|a, b| a.0.cmp(&b.0)));
        Self { seed, outcome }
    }

    /// What the model was built with. Building it with this seed and the same point repeats the run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The value of a measure, unless the run failed or did not give it.
    pub fn measure(&self, name: &str) -> Option<f64> {
        let measures = &self.outcome.as_ref().ok()?.measures;
        measures.binary_search_by(|Measure(other, _)| other.as_str().cmp(name)).ok().map(|place| measures[place].1)
    }

    pub(super) fn course(&self, path: &str) -> Option<&Course> {
        self.outcome.as_ref().ok()?.courses.iter().find(|course| course.path == path)
    }

    /// The error or the panic's message, if the run failed.
    pub fn failure(&self) -> Option<&str> {
        self.outcome.as_ref().err().map(String::as_str)
    }
}
