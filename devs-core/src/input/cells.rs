//! Reads a small table whose columns the user has named, such as a list of an experiment's points.

use std::{format, io::Read, string::String, vec::Vec};

use super::{
    Error, check_length,
    decode::{decode, read_at_most, trim},
    fields::Fields,
    header::{SEPARATORS, is_number},
    number::{DecimalMark, Notation},
    table::stray_quote,
    totals,
};
use crate::typed::wording::quoted;

const MAX_BYTES: usize = 16 << 20;
const MAX_COLUMNS: usize = 256;

/// Every row has a cell for each name, none is empty, and numbers are as Rust parses them.
#[derive(Default)]
pub(crate) struct Cells {
    pub names: Vec<String>,
    /// Each with its line.
    pub rows: Vec<(usize, Vec<String>)>,
    /// What had to be assumed or left out.
    pub notes: Vec<String>,
}

impl Cells {
    pub(crate) fn read(reader: &mut dyn Read, most_rows: usize) -> Result<Self, Error> {
        let (bytes, mut cells) = (read_at_most(reader, MAX_BYTES)?, Self::default());
        let text = decode(&bytes, &mut cells.notes)?;
        let Header { line, separator } = Header::find(&text, &mut cells.notes)?;
        let top: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let (mut rest, mut line, mut fields) = (&text[top..], line, Fields::default());
        while !rest.is_empty() {
            fields.read(rest, separator);
            check_length(fields.source, line)?;
            cells.add(&fields, line).map_err(|error| error.at(line))?;
            if cells.rows.len() > most_rows {
                return Err(Error::new(format!("the table has more than {most_rows} rows")));
            }
            line += fields.source.matches('\n').count() + 1;
            rest = rest.get(fields.source.len() + 1..).unwrap_or("");
        }
        if cells.rows.is_empty() {
            return Err(Error::new("the table has no row below its header"));
        }
        cells.respell_numbers(separator)?;
        cells.notes.extend(totals::check(&cells.rows)?);
        Ok(cells)
    }

    /// Takes the first row with text as the names. Each later one is skipped, refused, or kept with a cell for each name.
    fn add(&mut self, fields: &Fields<'_>, line: usize) -> Result<(), Error> {
        if fields.has_stray_quote {
            return Err(stray_quote());
        }
        let mut row: Vec<&str> = fields.iter().collect();
        while row.pop_if(|cell| cell.is_empty()).is_some() {}
        // The header comes again where files were joined.
        if row.is_empty() || is_comment(fields.source) || row == self.names {
            return Ok(());
        }
        let gap = row.iter().position(|cell| cell.is_empty()).unwrap_or(row.len());
        let cause = match self.names.len() {
            0 if row.len() > MAX_COLUMNS => format!("the table has more than {MAX_COLUMNS} columns"),
            0 if gap < row.len() => format!("column {} has no name", gap + 1),
            0 if row.iter().any(|name| is_number(name)) => "expected a header that names the columns".into(),
            0 => {
                self.names = row.into_iter().map(String::from).collect();
                return Ok(());
            }
            columns if gap < columns => format!("the cell under {} is empty", quoted(&self.names[gap])),
            columns if row.len() > columns => {
                format!("{} is past the last of the {columns} columns", quoted(row[row.len() - 1]))
            }
            _ => {
                self.rows.push((line, row.into_iter().map(String::from).collect()));
                return Ok(());
            }
        };
        Err(Error::new(cause))
    }

    /// Between commas, a quoted `"1,5"` may as well be a list, so it is left to the column's reader.
    fn respell_numbers(&mut self, separator: u8) -> Result<(), Error> {
        if separator == b',' {
            return Ok(());
        }
        let shows =
            |mark| self.rows.iter().flat_map(|(_, row)| row).any(|cell| DecimalMark::shown_by(cell) == Some(mark));
        let notation = match (shows(DecimalMark::Point), shows(DecimalMark::Comma)) {
            (true, false) => Notation::Shown(DecimalMark::Point),
            (false, true) => Notation::Shown(DecimalMark::Comma),
            _ => Notation::Unknown,
        };
        for (line, row) in &mut self.rows {
            for cell in row {
                *cell = notation.normalize(cell).map_err(|cause| Error::new(cause).at(*line))?.into();
            }
        }
        Ok(())
    }
}

struct Header {
    line: usize,
    separator: u8,
}

impl Header {
    /// It is the first line with text, unless that has one cell and is followed by a wider line of names.
    fn find(text: &str, notes: &mut Vec<String>) -> Result<Self, Error> {
        let has_text = |line: &str| trim(line).bytes().any(|byte| !SEPARATORS.contains(&byte)) && !is_comment(line);
        let mut lines = (1..).zip(text.lines()).filter(|(_, line)| has_text(line));
        let (first, top) = lines.next().ok_or_else(|| Error::new("the table is empty"))?;
        let splitter = |line| {
            SEPARATORS
                .into_iter()
                .find(|&mark| Fields::of(line, mark).iter().filter(|cell| !cell.is_empty()).count() > 1)
        };
        if let Some(separator) = splitter(top) {
            return Ok(Self { line: first, separator });
        }
        match lines.next().and_then(|(line, names)| Some((line, names, splitter(names)?))) {
            Some((line, names, separator)) if !Fields::of(names, separator).iter().any(is_number) => {
                notes.push(format!("line {first} is above the header, and was not read"));
                Ok(Self { line, separator })
            }
            _ => Ok(Self { line: first, separator: b',' }),
        }
    }
}

/// The space tells it from a label such as `#1`, and from a spreadsheet's error.
fn is_comment(line: &str) -> bool {
    trim(line).strip_prefix('#').is_some_and(|rest| rest.is_empty() || rest.starts_with(' '))
}
