//! Writes an experiment's results as aligned text and as CSV.

use std::string::{String, ToString};
use std::{fmt, format, io, io::Write, vec, vec::Vec};

use super::{Point, Results};
use crate::stats::{Interval, Tally};

impl Results {
    /// Writes a row for each point and measure: the parameters, then `measure`, `runs`, `mean`, `standard_deviation`,
    /// `confidence`, `low` and `high`. A figure that too few runs leave undefined is empty.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_means_csv(&self, writer: impl io::Write) -> io::Result<()> {
        let columns = ["measure", "runs", "mean", "standard_deviation", "confidence", "low", "high"];
        let rows = self.estimates().map(|(point, measure, tally, interval)| {
            let (low, high) = interval.map_or((f64::NAN, f64::NAN), |interval| (interval.low(), interval.high()));
            let figures = [tally.mean(), tally.standard_deviation(), self.confidence(), low, high];
            let figures = figures.map(|figure| if figure.is_nan() { String::new() } else { exact(figure) });
            [point.values(), &[measure.into(), tally.count().to_string()], &figures].concat()
        });
        write_csv(writer, [self.parameters(), &columns.map(String::from)].concat(), rows)
    }

    /// Writes a row for each run: the parameters, `replication`, `seed`, the measures and `failure`.
    ///
    /// # Errors
    /// Those of the writer.
    pub fn write_runs_csv(&self, writer: impl io::Write) -> io::Result<()> {
        let header = [self.parameters(), &["replication".into(), "seed".into()], self.measures(), &["failure".into()]];
        let rows = self.points().iter().flat_map(|point| {
            point.runs().iter().enumerate().map(|(replication, run)| {
                let mut row = [point.values(), &[replication.to_string(), run.seed().to_string()]].concat();
                row.extend(self.measures().iter().map(|name| run.measure(name).map(exact).unwrap_or_default()));
                row.push(run.failure().unwrap_or_default().into());
                row
            })
        });
        write_csv(writer, header.concat(), rows)
    }

    fn estimates(&self) -> impl Iterator<Item = (&Point, &str, Tally, Option<Interval>)> {
        self.points().iter().flat_map(move |point| {
            self.measures().iter().map(move |measure| {
                let tally = point.tally(measure);
                let interval = tally.confidence_interval(self.confidence());
                (point, measure.as_str(), tally, interval)
            })
        })
    }
}

impl fmt::Display for Results {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = format!("± {}%", (self.confidence() * 1e8).round() / 1e6);
        let columns = ["measure", "runs", "mean", &level, "low", "high"];
        let mut rows = vec![[self.parameters(), &columns.map(String::from)].concat()];
        rows.extend(self.estimates().map(|(point, measure, tally, interval)| {
            [point.values(), &[measure.into(), tally.count().to_string()], &rounded(&tally, interval)].concat()
        }));
        for cell in rows.iter_mut().flatten().filter(|cell| cell.contains(char::is_control)) {
            *cell = cell.escape_debug().to_string();
        }

        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
        for (index, row) in rows.iter().enumerate() {
            formatter.write_str(if index == 0 { "" } else { "\n" })?;
            for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
                let padding = " ".repeat(width - cell.chars().count());
                let is_name = column <= self.parameters().len();
                let (before, after) = if is_name { ("", &*padding) } else { (&*padding, "") };
                write!(formatter, "{}{before}{cell}{after}", if column == 0 { "" } else { "  " })?;
            }
        }
        Ok(())
    }
}

/// The mean, the half-width and the ends, to the half-width's second significant digit.
fn rounded(tally: &Tally, interval: Option<Interval>) -> [String; 4] {
    let Some(interval) = interval else {
        let mean = if tally.count() == 0 { "-".into() } else { exact(tally.mean()) };
        return [mean, "-".into(), "-".into(), "-".into()];
    };
    let figures = [interval.mean(), interval.half_width(), interval.low(), interval.high()];
    // The exponent is read from text because `log10` may round differently on another machine.
    let exponent = |value: f64| format!("{value:e}").split_once('e').and_then(|(_, text)| text.parse::<i32>().ok());
    let Some(last) = exponent(interval.half_width()).filter(|_| interval.half_width() > 0.0) else {
        return figures.map(exact);
    };
    figures.map(|figure| {
        let first = exponent(figure).unwrap_or(last);
        if (-9..15).contains(&last) && first < 15 {
            format!("{figure:.*}", (1 - last).max(0) as usize)
        } else {
            format!("{figure:.*e}", (first + 1 - last).clamp(0, 16) as usize)
        }
    })
}

/// The shortest text that reads back as the same number.
fn exact(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}

fn write_csv(writer: impl io::Write, header: Vec<String>, rows: impl Iterator<Item = Vec<String>>) -> io::Result<()> {
    let mut writer = io::BufWriter::new(writer);
    for row in std::iter::once(header).chain(rows) {
        writeln!(writer, "{}", Vec::from_iter(row.into_iter().map(inert).map(quoted)).join(","))?;
    }
    writer.flush()
}

/// As RFC 4180 has it.
fn quoted(cell: String) -> String {
    if cell.contains([',', '"', '\r', '\n']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

/// Puts an apostrophe before text that a spreadsheet would evaluate.
fn inert(cell: String) -> String {
    let looks_like_formula = cell.trim_start().starts_with(['=', '+', '-', '@']) && cell.parse::<f64>().is_err();
    if looks_like_formula || cell.starts_with(['\t', '\r', '\n']) { format!("'{cell}") } else { cell }
}
