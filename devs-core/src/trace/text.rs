//! The trace for reading: a heading for each step, and a line for each event.

use std::{
    io::{self, Write},
    string::String,
    vec::Vec,
};

use super::{Notation, record::EventText};
use crate::tag::{CLASH, Tag};

#[derive(Default)]
pub(super) struct Readable {
    /// The step and time of the last heading.
    heading: Option<(u64, String)>,
    /// Room for the longest name so far, since a stream cannot know the longest of all. It grows in large steps.
    width: usize,
}

impl Notation for Readable {
    fn begin(&mut self, _: &mut Vec<u8>) -> io::Result<()> {
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn expect_names(&mut self, width: usize) {
        self.width = width.next_multiple_of(8);
    }

    fn event(&mut self, record: &EventText<'_>, out: &mut Vec<u8>) -> io::Result<()> {
        let EventText { step, time, port, message, from, to, deadline, .. } = *record;
        if self.heading.as_ref().is_none_or(|heading| (heading.0, heading.1.as_str()) != (step, time)) {
            writeln!(out, "time {time}, step {step}")?;
            self.heading = Some((step, time.into()));
        }
        let name = if record.path.is_empty() { record.model } else { record.path };
        self.width = self.width.max(name.chars().count().next_multiple_of(8));
        let (width, kind) = (self.width, record.kind.name());
        match record.kind {
            Tag::End => write!(out, "  {name:width$}  {kind}")?,
            Tag::Start => write!(out, "  {name:width$}  {kind:9}  {to}")?,
            Tag::Value => write!(out, "  {name:width$}  {kind:9}  {port} = {message}")?,
            Tag::Internal | Tag::External | Tag::Confluent => write!(out, "  {name:width$}  {kind:9}  {from} -> {to}")?,
            Tag::Output | Tag::Input | Tag::Ignored | Tag::Discarded | Tag::Delayed => {
                write!(out, "  {name:width$}  {kind:9}  {port}")?
            }
        }
        if record.kind.has_message() && !record.is_signal() {
            write!(out, ": ")?;
            write_on_one_line(message, out)?;
        } else if record.is_passive() {
            write!(out, ", passive")?;
        } else if record.kind.enters_state() {
            write!(out, ", until {deadline}")?;
        }
        if record.kind == Tag::Delayed {
            write!(out, ", arrives at {deadline}")?;
        } else if record.is_clash() {
            write!(out, "; {CLASH}")?;
        }
        writeln!(out)
    }
}

/// Escapes control characters, so that a message can neither pose as an event nor drive a terminal.
fn write_on_one_line(text: &str, out: &mut Vec<u8>) -> io::Result<()> {
    let mut start = 0;
    for (offset, control) in text.match_indices(char::is_control) {
        write!(out, "{}{}", &text[start..offset], control.escape_default())?;
        start = offset + control.len();
    }
    out.write_all(&text.as_bytes()[start..])
}
