//! An experiment's tables of means, runs and bands.

use std::string::{String, ToString};
use std::{fmt, format, io, vec, vec::Vec};

use super::format::{self, Estimate, exact, exact_or_empty};
use super::{Point, Results};

const FIGURES: [&str; 6] = ["runs", "mean", "standard_deviation", "confidence", "low", "high"];

impl Results {
    /// Writes a row for each point and measure: the parameters, then `measure`, `runs`, `mean`, `standard_deviation`,
    /// `confidence`, `low` and `high`. A figure that too few runs leave undefined is empty.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_means_csv(&self, mut writer: impl io::Write) -> io::Result<()> {
        let mut rows = self.estimates().map(|(point, measure, estimate)| {
            [point.values(), &[measure.into()], &estimate.in_full(self.confidence())].concat()
        });
        format::write_csv(&mut writer, self.header(&[&["measure"], &FIGURES]), &mut rows)
    }

    /// Writes a row for each run: the parameters, `replication`, `seed`, the measures and `failure`.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_runs_csv(&self, mut writer: impl io::Write) -> io::Result<()> {
        let header = [self.parameters(), &["replication".into(), "seed".into()], self.measures(), &["failure".into()]];
        let mut rows = self.points().iter().flat_map(|point| {
            point.runs().iter().enumerate().map(|(replication, run)| {
                let mut row = [point.values(), &[replication.to_string(), run.seed().to_string()]].concat();
                row.extend(self.measures().iter().map(|name| run.measure(name).map(exact).unwrap_or_default()));
                row.push(run.failure().unwrap_or_default().into());
                row
            })
        });
        format::write_csv(&mut writer, header.concat(), &mut rows)
    }

    /// Writes a row for each point, [plotted](super::Experiment::plot) value and instant: the parameters, `value` and
    /// `time`, the figures of [the means](Self::write_means_csv), and `percentile_5` and `percentile_95` of the runs.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_bands_csv(&self, mut writer: impl io::Write) -> io::Result<()> {
        let mut rows = self.bands().flat_map(|(point, path, moments)| {
            moments.into_iter().map(move |moment| {
                let (figures, spread) = (moment.estimate.in_full(self.confidence()), moment.spread.map(exact_or_empty));
                [point.values(), &[path.into(), exact(moment.time)], &figures, &spread].concat()
            })
        });
        let header = self.header(&[&["value", "time"], &FIGURES, &["percentile_5", "percentile_95"]]);
        format::write_csv(&mut writer, header, &mut rows)
    }

    fn header(&self, columns: &[&[&str]]) -> Vec<String> {
        self.parameters().iter().cloned().chain(columns.concat().into_iter().map(String::from)).collect()
    }

    pub(super) fn estimates(&self) -> impl Iterator<Item = (&Point, &str, Estimate)> {
        self.points().iter().flat_map(move |point| {
            let estimate = move |measure| Estimate::new(point.tally(measure), self.confidence());
            self.measures().iter().map(move |measure| (point, measure.as_str(), estimate(measure)))
        })
    }

    /// The table of means, without the warnings.
    pub(crate) fn table(&self) -> impl fmt::Display {
        fmt::from_fn(|formatter| {
            let level = format!("± {}", format::percent(self.confidence()));
            let mut rows = vec![self.header(&[&["measure", "runs", "mean", &level, "low", "high"]])];
            rows.extend(self.estimates().map(|(point, measure, estimate)| {
                [point.values(), &[measure.into(), estimate.tally.count().to_string()], &estimate.rounded()].concat()
            }));
            format::align(formatter, rows, self.parameters().len() + 1)
        })
    }
}

impl fmt::Display for Results {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.table())?;
        self.warnings().iter().try_for_each(|warning| write!(formatter, "\nwarning: {warning}"))
    }
}
