//! The trace as CSV, a row for each event.

use std::{io, vec::Vec};

use super::marks::{self, QUOTE, SEPARATOR};
use super::{Notation, record::EventText};

pub(super) struct Csv;

impl Notation for Csv {
    fn begin(&mut self, out: &mut Vec<u8>) -> io::Result<()> {
        out.extend(b"step,time,path,model,event,port,message,from,to,deadline\n");
        Ok(())
    }

    fn event(&mut self, record: &EventText<'_>, out: &mut Vec<u8>) -> io::Result<()> {
        // All but the message and a path with a name in it are numbers and identifiers, which need no quoting.
        plain(itoa::Buffer::new().format(record.step), out);
        plain(record.time, out);
        cell(record.path, out);
        plain(record.model, out);
        plain(record.kind.name(), out);
        plain(record.port, out);
        cell(record.message, out);
        plain(record.from, out);
        plain(record.to, out);
        out.extend(record.deadline.as_bytes());
        out.push(b'\n');
        Ok(())
    }
}

#[inline]
fn plain(text: &str, out: &mut Vec<u8>) {
    if !text.is_empty() {
        out.extend(text.as_bytes());
    }
    out.push(b',');
}

/// Quotes as RFC 4180 does, and puts an apostrophe before what a spreadsheet would evaluate.
#[inline]
fn cell(text: &str, out: &mut Vec<u8>) {
    let Some(first) = text.bytes().next() else { return out.push(b',') };
    let is_formula = !first.is_ascii_alphanumeric()
        && (text.starts_with(['\t', '\r', '\n'])
            || (text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err()));
    let marks = marks::of(text);
    let is_quoted = marks & (SEPARATOR | QUOTE) != 0;
    out.extend(is_quoted.then_some(b'"'));
    out.extend(is_formula.then_some(b'\''));
    if marks & QUOTE == 0 {
        out.extend(text.as_bytes());
    } else {
        text.bytes().for_each(|byte| out.extend(&[byte; 2][..1 + usize::from(byte == b'"')]));
    }
    out.extend(is_quoted.then_some(b'"'));
    out.push(b',');
}
