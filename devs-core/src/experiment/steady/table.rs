//! The steady states of one run as the command line's tables.

use std::string::{String, ToString};
use std::{fmt, format, vec, vec::Vec};

use super::SteadyState;
use crate::digits::Rounded;
use crate::experiment::format;

/// The steady states of one run, by name, as the command line gives them.
pub(crate) struct SteadyStates<'a> {
    pub names: &'a [String],
    pub found: Vec<SteadyState>,
    pub confidence: f64,
}

impl SteadyStates<'_> {
    pub(crate) fn write_csv(&self, writer: &mut dyn std::io::Write) -> std::io::Result<()> {
        let header =
            ["value", "warm_up", "batches", "mean", "standard_deviation", "confidence", "low", "high", "warning"];
        let mut rows = self.names.iter().zip(&self.found).map(|(name, steady)| {
            let warning = steady.doubt.map(|doubt| doubt.to_string()).unwrap_or_default();
            let figures = steady.estimate.in_full(self.confidence);
            [&[name.clone(), format::exact(steady.warm_up)][..], &figures, &[warning]].concat()
        });
        format::write_csv(writer, header.map(String::from).into(), &mut rows)
    }
}

impl fmt::Display for SteadyStates<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = format!("± {}", format::percent(self.confidence));
        let mut rows = vec![["value", "warm-up", "mean", &level, "low", "high"].map(String::from).into()];
        rows.extend(self.names.iter().zip(&self.found).map(|(name, steady)| {
            [&[name.clone(), Rounded(steady.warm_up).to_string()][..], &steady.estimate.rounded()].concat()
        }));
        format::align(formatter, rows, 1)
    }
}
