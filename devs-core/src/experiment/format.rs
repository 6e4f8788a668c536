//! Lays out figures: rounded and aligned for people, and in full as CSV.

use std::string::{String, ToString};
use std::{fmt, format, io, io::Write, vec::Vec};

use crate::digits::{Rounded, exponent};
use crate::stats::{Interval, Tally};

/// A mean of independent values, with its interval if there are two or more.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Estimate {
    pub(super) tally: Tally,
    pub(super) interval: Option<Interval>,
}

impl Estimate {
    pub(super) fn new(tally: Tally, level: f64) -> Self {
        Self { interval: tally.confidence_interval(level), tally }
    }

    pub(super) fn ends(&self) -> Option<(f64, f64)> {
        self.interval.map(|interval| (interval.low(), interval.high()))
    }

    /// The count, the mean, the standard deviation, the confidence and the ends. One that is undefined is empty.
    pub(super) fn in_full(&self, confidence: f64) -> [String; 6] {
        let (tally, (low, high)) = (&self.tally, self.ends().unwrap_or((f64::NAN, f64::NAN)));
        [tally.count() as f64, tally.mean(), tally.standard_deviation(), confidence, low, high].map(exact_or_empty)
    }

    /// The mean, the half-width and the ends, to the half-width's second significant digit.
    pub(super) fn rounded(&self) -> [String; 4] {
        let Some(interval) = self.interval else {
            let mean = if self.tally.count() == 0 { "-".into() } else { Rounded(self.tally.mean()).to_string() };
            return [mean, "-".into(), "-".into(), "-".into()];
        };
        let figures = [interval.mean(), interval.half_width(), interval.low(), interval.high()];
        // A width far below the mean's digits is the noise of arithmetic.
        let is_wide = interval.half_width() > 1e-13 * interval.mean().abs();
        let Some(last) = exponent(interval.half_width()).filter(|_| is_wide) else {
            return figures.map(|figure| Rounded(figure).to_string());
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
}

pub(crate) fn percent(level: f64) -> String {
    format!("{}%", (level * 1e8).round() / 1e6)
}

/// The shortest text that reads back as the same number.
pub(super) fn exact(value: f64) -> String {
    let text = format!("{value:?}");
    text.strip_suffix(".0").unwrap_or(&text).into()
}

pub(super) fn exact_or_empty(value: f64) -> String {
    if value.is_nan() { String::new() } else { exact(value) }
}

/// `tellers=2,rate=0.5`, as the command line names a point.
pub(crate) fn point_name(settings: &[(String, String)]) -> String {
    printable(Vec::from_iter(settings.iter().map(|(name, value)| format!("{name}={value}"))).join(","))
}

/// With nothing that a terminal would act on.
pub(crate) fn printable(text: String) -> String {
    if text.contains(char::is_control) { text.escape_debug().to_string() } else { text }
}

/// Writes rows of equal length, with the first `names` columns to the left and the others to the right.
pub(super) fn align(out: &mut dyn fmt::Write, mut rows: Vec<Vec<String>>, names: usize) -> fmt::Result {
    rows.iter_mut().flatten().for_each(|cell| *cell = printable(std::mem::take(cell)));
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    for (index, row) in rows.iter().enumerate() {
        out.write_str(if index == 0 { "" } else { "\n" })?;
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.chars().count());
            let (before, after) = if column < names { ("", &*padding) } else { (&*padding, "") };
            write!(out, "{}{before}{cell}{after}", if column == 0 { "" } else { "  " })?;
        }
    }
    Ok(())
}

pub(super) fn write_csv(
    writer: &mut dyn Write,
    header: Vec<String>,
    rows: &mut dyn Iterator<Item = Vec<String>>,
) -> io::Result<()> {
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
