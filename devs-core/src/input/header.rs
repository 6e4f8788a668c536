//! Finds where a table starts, what separates its fields, and which column is which.

use std::{format, string::String, vec::Vec};

use super::{Error, check_length, comment::is_failed_row, decode::trim, fields::Fields, parse::find_port};
use crate::description::Port;
use crate::typed::wording::{nearest, quoted};

/// The comma is last, because files with any other separator may have it in their numbers.
pub(super) const SEPARATORS: [u8; 4] = *b"\t;|,";
/// How far down the header may be.
const MAX_TITLE_LINES: usize = 100;

/// How the rows of a table are laid out.
pub(super) struct Layout {
    pub separator: u8,
    pub time: usize,
    pub port: usize,
    pub value: Option<usize>,
    /// The header's fields, up to the last that has a name.
    pub names: Vec<String>,
    /// The number of lines before the first row.
    pub lines_above: usize,
}

impl Layout {
    /// Looks for the header among the first lines, with each separator. Lines above it are titles, and none of them may
    /// look like a row. With no header, the first row must start with a time.
    pub(super) fn find(text: &str, ports: &'static [Port], notes: &mut Vec<String>) -> Result<Self, Error> {
        if trim(text).is_empty() {
            return Err(Error::new("the input is empty; expected the header `time,port,value` and a row a message"));
        }
        let top = || (1..).zip(text.lines().take(MAX_TITLE_LINES));
        let (mut first_row, mut first_doubt) = (None, None);
        for (number, line) in top() {
            check_length(line, number)?;
            for separator in SEPARATORS {
                let fields = Fields::of(line, separator);
                if let Some(layout) = Self::from_header(&fields, separator, number).map_err(|error| error.at(number))? {
                    // Taking a row for a title would lose a message.
                    if let Some((number, _)) = first_row {
                        return Err(Error::new("this row stands above the header").at(number));
                    }
                    notes.extend(first_doubt.map(|line| format!("line {line} is above the header, and was not read")));
                    notes.extend(layout.unread_columns());
                    return Ok(layout);
                }
                let is_comment = trim(line).starts_with('#');
                if fields.len() > 1 && if is_comment { is_failed_row(&fields) } else { looks_like_row(&fields, ports) }
                {
                    first_row.get_or_insert((number, separator));
                } else if !is_comment && is_number(fields.get(0)) && !fields.get(1).is_empty() {
                    first_doubt.get_or_insert(number);
                }
            }
        }
        let (number, line) =
            top().find(|(_, line)| !trim(line).is_empty() && !line.starts_with('#')).unwrap_or((1, ""));
        let starts_with_time = |separator: &u8| {
            let fields = Fields::of(line, *separator);
            fields.len() > 1 && is_number(fields.get(0))
        };
        match first_row.map(|(_, separator)| separator).into_iter().chain(SEPARATORS).find(starts_with_time) {
            Some(separator) => Ok(Self::without_header(separator)),
            None => {
                let is_long = text.lines().nth(MAX_TITLE_LINES).is_some();
                let limit = if is_long { format!(" in the first {MAX_TITLE_LINES} lines") } else { String::new() };
                let cause = format!(
                    "expected a header with the columns `time`, `port` and `value`{limit}, found {}",
                    quoted(line)
                );
                Err(Error::new(cause).at(number))
            }
        }
    }

    fn without_header(separator: u8) -> Self {
        let names = ["time", "port", "value"].map(String::from).into();
        Self { separator, time: 0, port: 1, value: Some(2), names, lines_above: 0 }
    }

    fn from_header(fields: &Fields<'_>, separator: u8, line: usize) -> Result<Option<Self>, Error> {
        let columns_named = |name| (0..fields.len()).filter(move |&column| name_and_unit(fields.get(column)).0 == name);
        let (Some(time), Some(port)) = (columns_named("time").next(), columns_named("port").next()) else {
            return Ok(None);
        };
        if let Some(name) = ["time", "port", "value"].into_iter().find(|name| columns_named(name).count() > 1) {
            return Err(Error::new(format!("the header has two columns named `{name}`")));
        }
        if !matches!(name_and_unit(fields.get(time)).1.as_str(), "" | "s" | "sec" | "seconds") {
            return Err(Error::new(format!("the column {} must be in seconds", quoted(fields.get(time)))));
        }
        let mut names: Vec<String> = fields.iter().map(String::from).collect();
        while names.last().is_some_and(String::is_empty) {
            names.pop();
        }
        Ok(Some(Self { separator, time, port, value: columns_named("value").next(), names, lines_above: line }))
    }

    /// Whether a row says the header again, as it does where files were joined.
    pub(super) fn is_repeated_by(&self, fields: &Fields<'_>) -> bool {
        self.names.iter().enumerate().all(|(column, name)| fields.get(column) == name)
    }

    /// A note on the columns that have a name and are not read.
    fn unread_columns(&self) -> Option<String> {
        let is_read = |column| column == self.time || column == self.port || Some(column) == self.value;
        let unread = self.names.iter().enumerate().filter(|(column, name)| !is_read(*column) && !name.is_empty());
        let unread: Vec<String> = unread.take(10).map(|(_, name)| quoted(name)).collect();
        (!unread.is_empty()).then(|| format!("columns that were not read: {}", unread.join(", ")))
    }
}

/// `Time (s)` is `("time", "s")`. NumPy puts a `#` before its header.
fn name_and_unit(field: &str) -> (String, String) {
    let field = trim(trim(field).trim_start_matches('#')).trim_matches('"').to_lowercase();
    let (name, unit) = field.split_once(['(', '[']).unwrap_or((&field, ""));
    (trim(name).into(), trim(unit.trim_end_matches([')', ']'])).into())
}

fn looks_like_row(fields: &Fields<'_>, ports: &'static [Port]) -> bool {
    let is_misspelt =
        || is_number(fields.get(0)) && nearest(fields.get(1), ports.iter().map(|port| port.name)).is_some();
    (fields.iter().any(is_number) && fields.iter().any(|field| find_port(ports, field).is_some())) || is_misspelt()
}

pub(super) fn is_number(field: &str) -> bool {
    trim(field).replace(',', ".").parse::<f64>().is_ok()
}
