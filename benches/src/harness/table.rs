//! Prints the measurements as a Markdown table, a workload at a time.

use super::measure::Comparison;

const COLUMNS: [(&str, usize); 10] = [
    ("Workload", 17),
    ("Engine", 12),
    ("ns/event", 8),
    ("/ plain", 7),
    ("/ devs-core", 11),
    ("Set-up ms", 9),
    ("Peak MiB", 8),
    ("Scheduler B/node", 16),
    ("Allocations", 11),
    ("Rounds", 6),
];
/// This many columns hold names; the rest hold numbers.
const NAMES: usize = 2;

pub(super) fn print_heading() {
    print_row(COLUMNS.map(|(title, _)| title.to_owned()));
    print_row(std::array::from_fn(|column| "-".repeat(COLUMNS[column].1 - 1) + if column < NAMES { "-" } else { ":" }));
}

pub(super) fn print_rows(comparison: &Comparison) {
    let nodes = comparison.workload.atomics() as f64;
    for entry in &comparison.entries {
        let Ok(sample) = &entry.median else { continue };
        print_row([
            comparison.workload.to_string(),
            entry.engine.to_owned(),
            figure(sample.nanoseconds_per_event()),
            figure(sample.run / comparison.plain().run),
            figure(sample.run / comparison.ours().run),
            figure(sample.set_up * 1e3),
            figure(sample.peak_bytes as f64 / f64::from(1 << 20)),
            sample.scheduler_bytes.map_or_else(String::new, |bytes| figure(bytes as f64 / nodes)),
            sample.allocations.to_string(),
            entry.rounds.to_string(),
        ]);
    }
}

fn print_row(cells: [String; COLUMNS.len()]) {
    for (column, (cell, (_, width))) in cells.iter().zip(COLUMNS).enumerate() {
        if column < NAMES { print!("| {cell:<width$} ") } else { print!("| {cell:>width$} ") }
    }
    println!("|");
}

/// Lists the pairs that were not run, gathered by engine and reason.
pub(super) fn print_left_out(comparisons: &[Comparison]) {
    let mut groups: Vec<((&str, &str), Vec<String>)> = Vec::new();
    for comparison in comparisons {
        for entry in &comparison.entries {
            let Err(reason) = &entry.median else { continue };
            let (key, workload) = ((entry.engine, reason.as_str()), comparison.workload.to_string());
            match groups.iter_mut().find(|group| group.0 == key) {
                Some((_, workloads)) => workloads.push(workload),
                None => groups.push((key, vec![workload])),
            }
        }
    }
    if !groups.is_empty() {
        println!("\nLeft out:\n");
    }
    for ((engine, reason), workloads) in groups {
        println!("- {engine} on {}: {reason}.", workloads.join(", "));
    }
}

/// About three significant digits, and never an exponent.
pub(super) fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995, 0.095].iter().take_while(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}
