//! Reads input rows from a table: CSV, or fields separated by semicolons, tabs or bars.

use std::{format, string::String, vec::Vec};

use super::{
    Error, Row, Rows, check_length,
    comment::is_failed_row,
    decode::trim,
    fields::Fields,
    header::{Layout, is_number},
    number::{DecimalMark, Notation, could_group},
    parse::{Reading, Text, find_port},
};
use crate::description::Port;
use crate::typed::wording::quoted;

/// `readings` has one entry for each of the `ports`.
pub(super) fn read(
    text: &str,
    ports: &'static [Port],
    readings: &[Reading],
    notes: &mut Vec<String>,
    each: Rows<'_>,
) -> Result<(), Error> {
    let layout = Layout::find(text, ports, notes)?;
    let top: usize = text.split_inclusive('\n').take(layout.lines_above).map(str::len).sum();
    let body = Body { text: &text[top..], layout, ports };
    body.for_each_row(body.notation(readings, notes), each)
}

struct Body<'a> {
    /// The text below the header.
    text: &'a str,
    layout: Layout,
    ports: &'static [Port],
}

impl Body<'_> {
    /// The mark that the times and numbers show, or else the one that goes with the separator. Text is no evidence.
    fn notation(&self, readings: &[Reading], notes: &mut Vec<String>) -> Notation {
        let (mut has_point, mut has_comma, mut first_doubt) = (false, false, None);
        // A fault only ends the survey: the second pass reports it, or an earlier one.
        let _ = self.for_each_row(Notation::Unknown, &mut |row| {
            let reading = find_port(self.ports, row.port).map_or(Reading::Other, |port| readings[port]);
            for (text, reading) in [(row.time, Reading::Number), (row.value.text, reading)] {
                match DecimalMark::shown_by(text) {
                    _ if reading == Reading::Other => {}
                    Some(DecimalMark::Point) => has_point = true,
                    Some(DecimalMark::Comma) => has_comma |= reading == Reading::Number,
                    None if first_doubt.is_none() && could_group(text) => first_doubt = Some((row.line, quoted(text))),
                    None => {}
                }
            }
            Ok(())
        });
        match (has_point, has_comma, self.layout.separator) {
            (true, false, _) => Notation::Shown(DecimalMark::Point),
            (false, true, _) => Notation::Shown(DecimalMark::Comma),
            // A stray `"1,5"` does not put the points of a comma-separated file in doubt.
            (_, _, b',') => Notation::Assumed(DecimalMark::Point),
            (true, true, _) => Notation::Unknown,
            (false, false, separator) => {
                notes.extend(first_doubt.map(|(line, number)| {
                    format!(
                        "line {line}: {number} was read as having decimals, not thousands; no other number shows which"
                    )
                }));
                Notation::Assumed(if separator == b';' { DecimalMark::Comma } else { DecimalMark::Point })
            }
        }
    }

    fn for_each_row(&self, notation: Notation, each: Rows<'_>) -> Result<(), Error> {
        let (mut rest, mut line, mut fields) = (self.text, self.layout.lines_above + 1, Fields::default());
        while !rest.is_empty() {
            fields.read(rest, self.layout.separator);
            let breaks = fields.source.matches('\n').count();
            // Before anything else, as even a comment must not swallow rows.
            if breaks > 0 && fields.has_stray_quote {
                return Err(stray_quote().at(line));
            }
            check_length(fields.source, line)?;
            if !self.is_skipped(&fields) {
                each(&self.row(&fields, line, notation).map_err(|error| error.at(line))?)?;
            }
            (rest, line) = (rest.get(fields.source.len() + 1..).unwrap_or(""), line + breaks + 1);
        }
        Ok(())
    }

    fn is_skipped(&self, fields: &Fields<'_>) -> bool {
        fields.iter().all(str::is_empty) || self.layout.is_repeated_by(fields) || self.is_comment(fields)
    }

    fn is_comment(&self, fields: &Fields<'_>) -> bool {
        let first = fields.get(0);
        if !first.starts_with('#') || is_failed_row(fields) || is_number(fields.get(self.layout.time)) {
            return false;
        }
        // With a port in its place this is a row, unless a `#` was put before its time.
        let has_port = find_port(self.ports, fields.get(self.layout.port)).is_some();
        !has_port || (self.layout.time == 0 && first.ends_with(|last: char| last.is_ascii_digit()))
    }

    fn row<'a>(&self, fields: &'a Fields<'_>, line: usize, notation: Notation) -> Result<Row<'a>, Error> {
        let layout = &self.layout;
        let (text, is_quoted) =
            layout.value.map_or(("", false), |column| (fields.get(column), fields.is_quoted(column)));
        let value = Text { text, notation, is_quoted };
        let mut row = Row { line, time: fields.get(layout.time), port: fields.get(layout.port), value };
        let Some(extra) = fields.iter().skip(layout.names.len()).find(|field| !field.is_empty()) else {
            return if fields.has_stray_quote { Err(stray_quote()) } else { Ok(row) };
        };
        // JSON typed into the last column without CSV's quoting runs to the end of the line.
        let rest = fields.source.splitn(layout.names.len(), char::from(layout.separator)).last().map_or("", trim);
        if layout.value == Some(layout.names.len() - 1) && serde_json::from_str::<serde::de::IgnoredAny>(rest).is_ok() {
            row.value.text = rest;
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

pub(super) fn stray_quote() -> Error {
    Error::new("a field opens with a quote and does not end with one; inside it, write a quote as two")
}
