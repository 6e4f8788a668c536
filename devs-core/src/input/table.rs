//! Reads input rows from a table: CSV, or fields separated by semicolons, tabs or bars.

use std::format;

use csv::StringRecord;
use serde::de::DeserializeOwned;

use super::{
    Error,
    decode::trim,
    header::{self, Layout},
    number::DecimalMark,
    parse::find_port,
    schedule::{Row, Schedule, check_length},
    wording::quoted,
};
use crate::{Ports, Time, description::Port};

pub(super) fn read<T: Time, P: Ports + DeserializeOwned>(
    text: &str,
    schedule: &mut Schedule<T, P>,
) -> Result<(), Error> {
    let layout = Layout::find(text, P::PORTS)?;
    schedule.notes.extend(layout.unread_columns());
    let top: usize = text.split_inclusive('\n').take(layout.lines_above).map(str::len).sum();
    let table = Table { body: &text[top..], layout, ports: P::PORTS };
    let mark = table.decimal_mark();
    table.for_each_row(&mut |line, row| schedule.push(line, row, mark))
}

struct Table<'a> {
    /// The text below the header.
    body: &'a str,
    layout: Layout,
    ports: &'static [Port],
}

impl Table<'_> {
    /// The mark that the numbers show, or else the one that goes with the separator.
    fn decimal_mark(&self) -> DecimalMark {
        let mut shown = None;
        // A fault only ends the survey: the second pass reports it, or an earlier one.
        let _ = self.for_each_row(&mut |_, row| {
            for mark in [row.time, row.value].into_iter().filter_map(|text| DecimalMark::shown_by(trim(text))) {
                shown = Some(mark.and(shown.unwrap_or(mark)));
            }
            Ok(())
        });
        match (shown, self.layout.separator) {
            // A stray `"1,5"` does not put the points of a comma-separated file in doubt.
            (Some(DecimalMark::Mixed), b',') => DecimalMark::Point,
            (Some(mark), _) => mark,
            (None, b';') => DecimalMark::Comma,
            (None, _) => DecimalMark::Point,
        }
    }

    fn for_each_row(&self, each: &mut dyn FnMut(usize, &Row<'_>) -> Result<(), Error>) -> Result<(), Error> {
        let mut reader = header::reader(self.body, self.layout.separator);
        let mut fields = StringRecord::new();
        let (mut start, mut next_line) = (0, self.layout.lines_above + 1);
        while reader.read_record(&mut fields).map_err(|error| Error::new(format!("{error}")).at(next_line))? {
            // The reader's own line numbers are those of the blank lines before a record.
            let end = reader.position().byte() as usize;
            let consumed = &self.body[start..end];
            let source = consumed.trim_start_matches('\n');
            let line = next_line + (consumed.len() - source.len());
            (start, next_line) = (end, line + source.matches('\n').count());

            let source = source.trim_end_matches('\n');
            // Before anything else, as even a comment must not swallow rows.
            if source.contains('\n') && !has_sound_quotes(source, self.layout.separator) {
                return Err(unsound_quotes().at(line));
            }
            check_length(source, line)?;
            if !self.is_skipped(&fields) {
                each(line, &self.row(&fields, source).map_err(|error| error.at(line))?)?;
            }
        }
        Ok(())
    }

    fn is_skipped(&self, fields: &StringRecord) -> bool {
        fields.iter().all(|field| trim(field).is_empty())
            || self.is_comment(fields)
            || self.layout.is_repeated_by(fields)
    }

    fn is_comment(&self, fields: &StringRecord) -> bool {
        let first = trim(&fields[0]);
        if !first.starts_with('#') {
            return false;
        }
        // With a port in its place this is a row, unless a `#` was put before its time: `#N/A` is a spreadsheet's error.
        let has_port = fields.get(self.layout.port).is_some_and(|port| find_port(self.ports, trim(port)).is_some());
        !has_port || (self.layout.time == 0 && first.ends_with(|last: char| last.is_ascii_digit()))
    }

    fn row<'a>(&self, fields: &'a StringRecord, source: &'a str) -> Result<Row<'a>, Error> {
        let field = |column| fields.get(column).unwrap_or("");
        let layout = &self.layout;
        let mut row = Row { time: field(layout.time), port: field(layout.port), value: layout.value.map_or("", field) };
        let Some(extra) = fields.iter().skip(layout.names.len()).map(trim).find(|field| !field.is_empty()) else {
            return if has_sound_quotes(source, layout.separator) { Ok(row) } else { Err(unsound_quotes()) };
        };
        // JSON typed into the last column without CSV's quoting runs to the end of the line.
        let rest = source.splitn(layout.names.len(), char::from(layout.separator)).last().map_or("", trim);
        if layout.value == Some(layout.names.len() - 1) && serde_json::from_str::<serde::de::IgnoredAny>(rest).is_ok() {
            row.value = rest;
            return Ok(row);
        }
        Err(Error::new(format!(
            "{} is past the last of the {} columns; a value that holds {} must be in quotes, or be valid JSON",
            quoted(extra),
            layout.names.len(),
            quoted(char::from(layout.separator).encode_utf8(&mut [0; 4])),
        )))
    }
}

/// Whether every field that opens with a quote ends with one. The CSV reader would make the best of one that does not:
/// drop its quotes, or fill it with the rows below.
fn has_sound_quotes(source: &str, separator: u8) -> bool {
    let bytes = source.as_bytes();
    let mut position = 0;
    while position < bytes.len() {
        if bytes[position] == b'"' && (position == 0 || bytes[position - 1] == separator) {
            let ends_field = |closing: &usize| {
                bytes[closing + 1..].iter().find(|&&byte| byte != b' ').is_none_or(|&next| next == separator)
            };
            let Some(closing) = closing_quote(bytes, position).filter(ends_field) else { return false };
            position = closing;
        }
        position += 1;
    }
    true
}

fn unsound_quotes() -> Error {
    Error::new("a field opens with a quote and does not end with one; inside it, write a quote as two")
}

fn closing_quote(bytes: &[u8], opening: usize) -> Option<usize> {
    let mut position = opening + 1;
    loop {
        position += bytes[position..].iter().position(|&byte| byte == b'"')?;
        if bytes.get(position + 1) != Some(&b'"') {
            return Some(position);
        }
        position += 2;
    }
}
