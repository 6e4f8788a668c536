//! Tells points apart, by pairing their runs by replication.

use std::{fmt, format, io, string::String, string::ToString, vec, vec::Vec};

use super::format::{self, Estimate};
use super::{Point, Results};
use crate::stats::{Interval, Tally};

/// A point is held against no more than this many of the best, so that the work stays linear. Leaving out a test can
/// only keep a point among the candidates, so the level holds all the same.
const MOST_RIVALS: usize = 100;

/// The differences of an experiment's points from one of them, from [`Results::compare`]. It displays as a table.
///
/// A difference is taken run by run, so what common random numbers do to both points cancels out. The intervals of one
/// measure hold *jointly* at the experiment's level: by Bonferroni's rule, each has an equal share of the risk.
#[derive(Clone, Copy, Debug)]
pub struct Comparison<'a> {
    pub(super) results: &'a Results,
    pub(super) baseline: usize,
}

impl Results {
    /// Compares every other point with the one at the place `baseline` among the [points](Self::points).
    ///
    /// # Panics
    /// If there is no such point.
    #[track_caller]
    pub fn compare(&self, baseline: usize) -> Comparison<'_> {
        let count = self.points().len();
        assert!(baseline < count, "the baseline is point {baseline}, and there are only {count}, counted from 0");
        Comparison { results: self, baseline }
    }

    /// The point with the lowest mean of a measure, and after it, by their means, those that cannot be told from it.
    ///
    /// The point whose true mean is lowest is among them, at the experiment's level of confidence.
    pub fn lowest(&self, measure: &str) -> Vec<&Point> {
        self.candidates(measure, 1.0)
    }

    /// Like [`lowest`](Self::lowest), where more is better.
    pub fn highest(&self, measure: &str) -> Vec<&Point> {
        self.candidates(measure, -1.0)
    }

    /// Subset selection: a point is dropped if a one-sided paired test finds it worse than another. The true best
    /// faces at most one test for each other point, so those share the risk. `sign` makes the best the lowest.
    fn candidates(&self, measure: &str, sign: f64) -> Vec<&Point> {
        let means = self.points().iter().map(|point| (sign * point.tally(measure).mean(), point));
        let mut ranked: Vec<_> = means.filter(|(mean, _)| !mean.is_nan()).collect();
        ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
        let level = shared_level(2.0 * (1.0 - self.confidence()), ranked.len());
        let is_worse = |point, rival| {
            let interval = paired(point, rival, measure).confidence_interval(level);
            interval.is_some_and(|interval| sign * interval.mean() > interval.half_width())
        };
        let is_candidate = |&place: &usize| {
            !ranked[..place.min(MOST_RIVALS)].iter().any(|&(_, rival)| is_worse(ranked[place].1, rival))
        };
        (0..ranked.len()).filter(is_candidate).map(|place| ranked[place].1).collect()
    }
}

impl Comparison<'_> {
    /// The mean of a measure at the point in that place, less that at the baseline.
    ///
    /// It is `None` for the baseline, and where fewer than two replications gave a finite value at both points.
    ///
    /// # Panics
    /// If there is no such point.
    #[track_caller]
    pub fn difference(&self, point: usize, measure: &str) -> Option<Interval> {
        (point != self.baseline).then(|| self.estimate(&self.results.points()[point], measure).interval).flatten()
    }

    /// Writes a row for each point but the baseline, and each measure: the parameters, then `measure`, `pairs`,
    /// `difference`, `standard_deviation`, `confidence`, `low`, `high` and `baseline`.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_csv(&self, mut writer: impl io::Write) -> io::Result<()> {
        let columns = ["measure", "pairs", "difference", "standard_deviation", "confidence", "low", "high", "baseline"];
        let mut rows = self.rows().map(|(point, measure, estimate)| {
            let figures = estimate.in_full(self.results.confidence());
            [point.values(), &[measure.into()], &figures, &[self.baseline_name()]].concat()
        });
        format::write_csv(&mut writer, [self.results.parameters(), &columns.map(String::from)].concat(), &mut rows)
    }

    pub(super) fn baseline_name(&self) -> String {
        self.results.name_of(&self.results.points()[self.baseline])
    }

    fn estimate(&self, point: &Point, measure: &str) -> Estimate {
        let points = self.results.points();
        let level = shared_level(1.0 - self.results.confidence(), points.len());
        Estimate::new(paired(point, &points[self.baseline], measure), level)
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = (&Point, &str, Estimate)> {
        let others = self.results.points().iter().enumerate().filter(|&(place, _)| place != self.baseline);
        others.flat_map(move |(_, point)| {
            self.results.measures().iter().map(move |measure| (point, measure.as_str(), self.estimate(point, measure)))
        })
    }
}

impl fmt::Display for Comparison<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let baseline = self.baseline_name();
        writeln!(formatter, "Differences from {baseline}; the intervals of each measure hold jointly")?;
        let level = format!("± {}", format::percent(self.results.confidence()));
        let columns = ["measure", "pairs", "difference", &level, "low", "high", "verdict"];
        let mut rows = vec![[self.results.parameters(), &columns.map(String::from)].concat()];
        rows.extend(self.rows().map(|(point, measure, estimate)| {
            let verdict = match estimate.interval {
                Some(interval) if interval.high() < 0.0 => "lower",
                Some(interval) if interval.low() > 0.0 => "higher",
                Some(interval) if interval.half_width() == 0.0 => "equal",
                _ => "unclear",
            };
            let names = [measure.into(), estimate.tally.count().to_string()];
            [point.values(), &names, &estimate.rounded(), &[verdict.into()]].concat()
        }));
        format::align(formatter, rows, self.results.parameters().len() + 1)
    }
}

/// The differences between the runs of one number, where both have a finite value.
fn paired(point: &Point, other: &Point, measure: &str) -> Tally {
    let pairs = point.runs().iter().zip(other.runs());
    pairs.filter_map(|(a, b)| Some(a.measure(measure)? - b.measure(measure)?)).filter(|gap| gap.is_finite()).collect()
}

/// The level of each interval, when one of so many `points` is held against each of the others at this `risk` in all.
fn shared_level(risk: f64, points: usize) -> f64 {
    (1.0 - risk / (points.max(2) - 1) as f64).clamp(f64::EPSILON, 1.0 - f64::EPSILON)
}
