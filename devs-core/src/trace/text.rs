//! The trace for reading: a heading for each step, and a line for each event.

use std::{
    io::{self, Write},
    string::String,
};

use super::{
    Encoder,
    record::{Kind, Record},
};

#[derive(Default)]
pub(super) struct Text {
    /// The step and time of the last heading.
    heading: Option<(u64, String)>,
    /// Room for the longest name so far, since a stream cannot know the longest of all. It grows in large steps.
    width: usize,
}

impl Encoder for Text {
    fn begin(&mut self, _: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }

    #[cfg(feature = "cli")]
    fn expect_names(&mut self, width: usize) {
        self.width = width.next_multiple_of(8);
    }

    fn event(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()> {
        let Record { step, time, port, from, to, deadline, .. } = record;
        if self.heading.as_ref().is_none_or(|heading| (&heading.0, &heading.1) != (step, time)) {
            writeln!(out, "time {time}, step {step}")?;
            self.heading = Some((*step, time.clone()));
        }
        let name = if record.path.is_empty() { &record.model } else { &record.path };
        self.width = self.width.max(name.chars().count().next_multiple_of(8));
        let (width, kind) = (self.width, record.kind.name());
        match record.kind {
            Kind::End => write!(out, "  {name:width$}  {kind}")?,
            Kind::Start => write!(out, "  {name:width$}  {kind:9}  {to}")?,
            Kind::Internal | Kind::External | Kind::Confluent => {
                write!(out, "  {name:width$}  {kind:9}  {from} -> {to}")?
            }
            Kind::Output | Kind::Input | Kind::Ignored | Kind::Discarded | Kind::Delayed => {
                write!(out, "  {name:width$}  {kind:9}  {port}")?
            }
        }
        if record.kind.has_message() && !record.is_signal() {
            write!(out, ": ")?;
            write_on_one_line(&record.message, out)?;
        } else if record.is_passive() {
            write!(out, ", passive")?;
        } else if record.kind.enters_state() {
            write!(out, ", until {deadline}")?;
        }
        writeln!(out)
    }
}

/// Escapes control characters, so that a message can neither pose as an event nor drive a terminal.
fn write_on_one_line(text: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut start = 0;
    for (offset, control) in text.match_indices(char::is_control) {
        write!(out, "{}{}", &text[start..offset], control.escape_default())?;
        start = offset + control.len();
    }
    out.write_all(&text.as_bytes()[start..])
}
