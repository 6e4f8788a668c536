//! Phrases that several replies share, and the account of a step.

use std::fmt::{self, Debug};
use std::io::{self, Write};
use std::string::{String, ToString};
use std::{format, vec::Vec};

use crate::description::Port;
use crate::tag::{CLASH, Tag};
use crate::typed::wording::excerpt;
use crate::{Event, EventKind, Ports, Time};

/// How many characters of a value are shown.
const VALUE_LIMIT: usize = 200;
/// How many events of a step are told.
const EVENT_LIMIT: usize = 40;

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub(super) fn upcoming<T: Time>(next: T) -> String {
    if next == T::INFINITY { "passive".into() } else { format!("next at {next}") }
}

pub(super) fn pace(factor: f64) -> String {
    match factor {
        0.0 => "0 (flat out)".into(),
        1.0 => "1 (real time)".into(),
        _ => format!("{factor} (seconds for each simulated second)"),
    }
}

pub(super) fn message(port: &str, value: &dyn Debug) -> String {
    match format!("{value:?}").as_str() {
        "()" => port.into(),
        value => format!("{port} {}", shortened(value)),
    }
}

/// A watched value.
pub(super) fn number(value: f64) -> String {
    if value.is_nan() { "none".into() } else { value.to_string() }
}

pub(super) fn shortened(value: &str) -> String {
    excerpt(value, VALUE_LIMIT)
}

/// `text` in full, with its control characters escaped.
pub(super) fn printable(text: &str) -> String {
    excerpt(text, usize::MAX)
}

pub(super) fn outputs<T: Time>(at: T, outputs: &impl Ports, replayed: bool, replies: &mut dyn Write) -> io::Result<()> {
    let (mut written, mark) = (Ok(()), if replayed { " (replayed)" } else { "" });
    outputs.for_each(|port, value| {
        if written.is_ok() {
            written = writeln!(replies, "output at {at}: {}{mark}", message(port, value));
        }
    });
    written
}

pub(super) fn ports(inputs: &[Port], outputs: &[Port], indent: &str, replies: &mut dyn Write) -> io::Result<()> {
    let declared = |port: &Port| match port.message {
        "()" => port.name.into(),
        message => format!("{}: {message}", port.name),
    };
    [("inputs ", inputs), ("outputs", outputs)].iter().filter(|(_, ports)| !ports.is_empty()).try_for_each(
        |(title, ports)| {
            writeln!(replies, "{indent}{title}  {}", ports.iter().map(declared).collect::<Vec<String>>().join(", "))
        },
    )
}

/// Writes rows in columns. A row may lack the last cells.
pub(super) fn table(rows: &[Vec<String>], indent: &str, replies: &mut dyn Write) -> io::Result<()> {
    let width = |column| rows.iter().filter_map(|row| row.get(column)).map(|cell: &String| cell.chars().count()).max();
    let widths = Vec::from_iter((0..).map_while(width));
    rows.iter().try_for_each(|row| {
        let line = String::from_iter(row.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}  ")));
        writeln!(replies, "{indent}{}", line.trim_end())
    })
}

/// What happened in one step, an event a line.
#[derive(Default)]
pub(super) struct Account {
    lines: Vec<String>,
    untold: u64,
}

impl Account {
    pub(super) fn add<T: Time>(&mut self, event: &Event<'_, T>) {
        if self.lines.len() == EVENT_LIMIT {
            self.untold += 1;
            return;
        }
        let what = match event.kind {
            EventKind::Start { state, deadline } => format!("starts in {state}, {}", upcoming(deadline)),
            EventKind::Value { name, value } => format!("has {name} = {}", number(value)),
            EventKind::Links(_) => return,
            EventKind::End => "ends".into(),
            EventKind::Output { port, message: value } => format!("sends {}", message(port, value)),
            EventKind::Input { port, message: value } => format!("gets {}", message(port, value)),
            EventKind::Ignored { port, message: value } => format!("has no rule for {}", message(port, value)),
            EventKind::Delayed { port, message: value, arrival } => {
                format!("is to get {} at {arrival}", message(port, value))
            }
            EventKind::Discarded { port, message: value } => format!("is not there for {}", message(port, value)),
            EventKind::Transition { from, to, deadline, clash, .. } => {
                let kind = Tag::of(&event.kind).map_or("", Tag::name);
                let mark = if clash { format!("; {CLASH}") } else { String::new() };
                format!("{from} -> {to} ({kind}), {}{mark}", upcoming(deadline))
            }
        };
        let path = event.path.to_string();
        self.lines.push(format!("{} {what}", if path.is_empty() { event.model } else { &path }));
    }
}

impl fmt::Display for Account {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.lines.iter().try_for_each(|line| writeln!(formatter, "  {line}"))?;
        if self.untold > 0 {
            writeln!(formatter, "  and {} more", self.untold)?;
        }
        Ok(())
    }
}
