//! The trace as CSV, a row for each event.

use std::{
    borrow::Cow,
    format,
    io::{self, Write},
};

use super::{Encoder, record::Record};

pub(super) struct Table;

impl Encoder for Table {
    fn begin(&mut self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "step,time,path,model,event,port,message,from,to,deadline")
    }

    fn event(&mut self, record: &Record, out: &mut dyn Write) -> io::Result<()> {
        // All but the message are numbers, identifiers and paths, which need no quoting.
        let Record { step, time, path, model, port, from, to, deadline, .. } = record;
        let (event, message) = (record.kind.name(), cell(&record.message));
        writeln!(out, "{step},{time},{path},{model},{event},{port},{message},{from},{to},{deadline}")
    }
}

/// Quotes as RFC 4180 does, and puts an apostrophe before what a spreadsheet would evaluate.
fn cell(text: &str) -> Cow<'_, str> {
    let is_number = || text.parse::<f64>().is_ok();
    let is_formula =
        text.starts_with(['\t', '\r', '\n']) || text.trim_start().starts_with(['=', '+', '-', '@']) && !is_number();
    let guard = if is_formula { "'" } else { "" };
    if text.contains([',', '"', '\n', '\r', ';', '\t']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\"")).into()
    } else if is_formula {
        format!("{guard}{text}").into()
    } else {
        text.into()
    }
}
