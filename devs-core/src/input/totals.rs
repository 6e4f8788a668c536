//! Finds a spreadsheet's row of totals, which looks like any other row once it has a label.

use std::{format, string::String, vec::Vec};

use super::Error;

const LABELS: [&str; 14] = [
    "total",
    "totals",
    "subtotal",
    "grand total",
    "sum",
    "summe",
    "gesamt",
    "somme",
    "suma",
    "totale",
    "totaal",
    "итого",
    "合计",
    "合計",
];

/// Refuses a last row that is both called a total and the sum of the others. Either alone may be chance, and gives a
/// note. The rows, each with its line, have one length.
pub(super) fn check(rows: &[(usize, Vec<String>)]) -> Result<Option<String>, Error> {
    let Some(((line, last), above)) = rows.split_last() else { return Ok(None) };
    let is_sum = |column: usize| {
        let sum = above.iter().map(|(_, row)| row[column].parse::<f64>().ok()).sum::<Option<f64>>()?;
        Some((last[column].parse::<f64>().ok()? - sum).abs() <= 1e-9 * sum.abs())
    };
    let numeric = Vec::from_iter((0..last.len()).filter_map(is_sum));
    let adds_up = above.len() > 1 && !numeric.is_empty() && !numeric.contains(&false);
    if adds_up && is_labelled(last) {
        return Err(Error::new("this row is the total of those above; delete it, or give it another name").at(*line));
    }
    // One column of 1, 2 and 3 is no sign of anything.
    let suspect = (adds_up && above.len() * numeric.len() > 2).then_some(line);
    let suspect = rows.iter().find(|(_, row)| is_labelled(row)).map(|(line, _)| line).or(suspect);
    Ok(suspect.map(|line| format!("line {line} looks like a row of totals, and was read like the others")))
}

fn is_labelled(row: &[String]) -> bool {
    row.iter().any(|cell| LABELS.contains(&cell.trim_end_matches(':').to_lowercase().as_str()))
}
