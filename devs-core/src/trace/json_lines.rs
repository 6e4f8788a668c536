//! The trace as JSON Lines: a header, then an object for each event.

use std::{
    io::{self, Write},
    vec::Vec,
};

use super::marks::{self, ESCAPED, QUOTE};
use super::{Notation, record::EventText};
use crate::tag::Tag;

const VERSION: u32 = 1;

pub(super) struct JsonLines;

impl Notation for JsonLines {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        writeln!(out, r#"{{"format":"devs-trace","version":{VERSION}}}"#)
    }

    fn event(&mut self, record: &EventText<'_>, out: &mut Vec<u8>) -> io::Result<()> {
        // Times are written as they display, because a detour through `f64` would round integer time.
        plain(r#"{"step":"#, itoa::Buffer::new().format(record.step), out);
        plain(r#","time":"#, record.time, out);
        text(r#","path":"#, record.path, out)?;
        text(r#","model":"#, record.model, out)?;
        plain(r#","event":""#, record.kind.name(), out);
        out.push(b'"');
        if record.kind.has_message() {
            text(r#","port":"#, record.port, out)?;
            text(r#","message":"#, record.message, out)?;
        }
        if record.kind.is_transition() {
            text(r#","from":"#, record.from, out)?;
        }
        if record.kind.enters_state() {
            text(r#","to":"#, record.to, out)?;
            plain(r#","deadline":"#, finite(record.deadline), out);
        } else if record.kind == Tag::Delayed {
            plain(r#","arrival":"#, record.deadline, out);
        } else if record.kind == Tag::Value {
            text(r#","name":"#, record.port, out)?;
            plain(r#","value":"#, finite(record.message), out);
        }
        if record.is_clash() {
            out.extend(br#","clash":true"#);
        }
        out.extend(b"}\n");
        Ok(())
    }
}

/// JSON has no other numbers.
fn finite(number: &str) -> &str {
    if number.ends_with(|last: char| last.is_ascii_digit()) { number } else { "null" }
}

#[inline(always)]
fn plain(key: &str, value: &str, out: &mut Vec<u8>) {
    out.extend(key.as_bytes());
    out.extend(value.as_bytes());
}

#[inline(always)]
fn text(key: &str, value: &str, out: &mut Vec<u8>) -> io::Result<()> {
    out.extend(key.as_bytes());
    if marks::of(value) & (ESCAPED | QUOTE) != 0 {
        return Ok(serde_json::to_writer(out, value)?);
    }
    out.push(b'"');
    out.extend(value.as_bytes());
    out.push(b'"');
    Ok(())
}
