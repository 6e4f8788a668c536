//! The trace as JSON Lines: a header, then an object for each event.

use std::io::{self, Write};

use super::{Encoder, record::Record};

const VERSION: u32 = 1;

pub(super) struct JsonLines;

impl Encoder for JsonLines {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, r#"{{"format":"devs-trace","version":{VERSION}}}"#)
    }

    fn event(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()> {
        // Times are written as they display, because a detour through `f64` would round integer time.
        write!(out, r#"{{"step":{},"time":{}"#, record.step, record.time)?;
        member("path", &record.path, out)?;
        member("model", &record.model, out)?;
        member("event", record.kind.name(), out)?;
        if record.kind.has_message() {
            member("port", &record.port, out)?;
            member("message", &record.message, out)?;
        }
        if record.kind.is_transition() {
            member("from", &record.from, out)?;
        }
        if record.kind.enters_state() {
            member("to", &record.to, out)?;
            write!(out, r#","deadline":{}"#, if record.is_passive() { "null" } else { &record.deadline })?;
        }
        writeln!(out, "}}")
    }
}

fn member(key: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    write!(out, r#","{key}":"#)?;
    Ok(serde_json::to_writer(out, text)?)
}
