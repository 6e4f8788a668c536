//! Draws the README's chart: a panel of bars for each headline workload.

use super::measure::Comparison;
use super::table::figure;
use super::{OURS, PLAIN};

/// A workload's name, its panel's title and what it counts as an event.
const PANELS: [(&str, &str, &str); 10] = [
    ("bank-3", "Bank of three tellers, from blocks", "jobs"),
    ("network-1000", "Network of 1,000 stations, from blocks", "jobs"),
    ("hierarchy-1m", "Hierarchy, 100 × 100 × 100", "hops"),
    ("life-1m", "Life, 1,024 × 1,024", "flips"),
    ("mm1", "M/M/1 queue, by hand", "jobs"),
    ("devstone-li-200", "DEVStone LI, 200 × 200", "transitions"),
    ("devstone-hi-200", "DEVStone HI, 200 × 200", "transitions"),
    ("devstone-homod-30", "DEVStone HOmod, 30 × 30", "transitions"),
    ("phold-1k", "PHOLD, 1,000 nodes", "hops"),
    ("phold-1m", "PHOLD, 1,000,000 nodes", "hops"),
];

const MARGIN: usize = 20;
const HEADING: usize = 48;
const PANEL_WIDTH: usize = 410;
const PANEL_GAP: usize = 22;
const LABEL_WIDTH: usize = 100;
const LONGEST_BAR: f64 = 240.0;
const ROW: usize = 21;

/// The chart paints its own background, because a page's theme need not be the one that the browser reports.
const STYLE: &str = "\
text { font: 13px system-ui, 'Segoe UI', Helvetica, Arial, sans-serif; fill: #1f2328 }
.strong { font-weight: 600 } .faint { fill: #59636e } .page { fill: #ffffff }
.ours { fill: #0969da } .peer { fill: #818b98 } .plain { fill: none; stroke: #818b98 }
@media (prefers-color-scheme: dark) {
  text { fill: #f0f6fc } .faint { fill: #9198a1 } .page { fill: #0d1117 } .ours { fill: #4493f8 }
}";

/// The SVG text, or `None` if no headline workload was measured.
pub(super) fn draw(comparisons: &[Comparison]) -> Option<String> {
    let find = |name| comparisons.iter().find(|comparison| comparison.workload.to_string() == name);
    let panels: Vec<_> = PANELS.iter().filter_map(|&(name, title, unit)| Some((find(name)?, title, unit))).collect();
    // Two panels stand side by side. `tops` has where each such pair starts, and then where the last ends.
    let mut tops = vec![HEADING];
    for pair in panels.chunks(2) {
        let bars = pair.iter().map(|(comparison, ..)| measured(comparison).count()).max()?;
        tops.push(tops[tops.len() - 1] + ROW * (bars + 1) + PANEL_GAP);
    }
    let (width, height) = (MARGIN + 2 * PANEL_WIDTH, *tops[1..].last()?);

    let title = "Millions of events a second on one core; longer is faster";
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" role="img">"#
        ),
        format!("<title>{title}</title>\n<style>\n{STYLE}\n</style>"),
        format!(r#"<rect class="page" width="{width}" height="{height}" rx="8"/>"#),
        format!(r#"<text class="faint" x="{MARGIN}" y="28">{title}. Each panel has its own scale.</text>"#),
    ];
    for (index, (comparison, title, unit)) in panels.into_iter().enumerate() {
        let (x, y) = (MARGIN + index % 2 * PANEL_WIDTH, tops[index / 2]);
        lines.push(format!(r#"<g transform="translate({x} {y})">"#));
        lines.push(format!(
            r#"<text y="14"><tspan class="strong">{title}</tspan> <tspan class="faint">({unit})</tspan></text>"#
        ));
        draw_bars(comparison, &mut lines);
        lines.push("</g>".to_owned());
    }
    Some(lines.join("\n") + "\n</svg>\n")
}

/// The engines that ran, with their millions of events a second.
fn measured(comparison: &Comparison) -> impl Iterator<Item = (&'static str, f64)> {
    let entries = comparison.entries.iter();
    entries.filter_map(|entry| Some((entry.engine, 1e3 / entry.median.as_ref().ok()?.nanoseconds_per_event())))
}

fn draw_bars(comparison: &Comparison, lines: &mut Vec<String>) {
    let fastest = measured(comparison).map(|(_, rate)| rate).fold(0.0, f64::max);
    for (row, (engine, rate)) in measured(comparison).enumerate() {
        let (label, bar, text) = match engine {
            name if name == OURS.name => (name, "ours", "strong"),
            name if name == PLAIN.name => ("plain loop", "plain", ""),
            name => (name, "peer", ""),
        };
        let (top, baseline) = (ROW * (row + 1) + 3, ROW * (row + 1) + 15);
        lines.push(format!(r#"<text class="{text}" y="{baseline}">{label}</text>"#));
        let length = (LONGEST_BAR * rate / fastest).max(1.0);
        let (end, rate) = (LABEL_WIDTH as f64 + length + 6.0, figure(rate));
        lines.push(format!(r#"<rect class="{bar}" x="{LABEL_WIDTH}" y="{top}" width="{length:.1}" height="15"/>"#));
        lines.push(format!(r#"<text class="{text}" x="{end:.1}" y="{baseline}">{rate}</text>"#));
    }
}
