//! Phrases that several replies share, and the account of a step.

use std::fmt::{self, Debug};
use std::io::{self, Write};
use std::string::{String, ToString};
use std::{format, vec::Vec};

use crate::input::wording::excerpt;
use crate::{Event, EventKind, Ports, Time, TransitionKind};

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
            EventKind::Value { name, value } => format!("has {name} = {value}"),
            EventKind::End => "ends".into(),
            EventKind::Output { port, message: value } => format!("sends {}", message(port, value)),
            EventKind::Input { port, message: value } => format!("gets {}", message(port, value)),
            EventKind::Ignored { port, message: value } => format!("has no rule for {}", message(port, value)),
            EventKind::Delayed { port, message: value, arrival } => {
                format!("is to get {} at {arrival}", message(port, value))
            }
            EventKind::Discarded { port, message: value } => format!("is not there for {}", message(port, value)),
            EventKind::Transition { kind, from, to, deadline, .. } => {
                let kind = match kind {
                    TransitionKind::Internal => "internal",
                    TransitionKind::External => "external",
                    TransitionKind::Confluent => "confluent",
                };
                format!("{from} -> {to} ({kind}), {}", upcoming(deadline))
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
