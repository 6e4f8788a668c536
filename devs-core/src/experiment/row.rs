//! One row of a table of points, as the function that applies it sees it.

use std::{boxed::Box, cell::Cell, fmt::Display, format, str::FromStr, string::String};

use crate::typed::wording::quoted;

/// A row of the table that [`Grid::vary_rows`](super::Grid::vary_rows) reads.
#[derive(Debug)]
pub struct Row<'a> {
    pub(super) names: &'a [String],
    pub(super) values: &'a [String],
    /// For each column, whether any row's cell there has been asked for.
    pub(super) is_read: &'a [Cell<bool>],
}

impl Row<'_> {
    /// The cell in a column. Its name may be in any letter case, and have `-`, `_` or a space between words.
    ///
    /// # Errors
    /// If there is no such column, or the cell is no `V`.
    pub fn get<V: FromStr<Err: Display>>(&self, column: &str) -> Result<V, Box<dyn std::error::Error>> {
        let Some(place) = self.names.iter().position(|name| is_same_name(name, column)) else {
            return Err(format!("no column `{column}`; the header has {}", quoted(&self.names.join(", "))).into());
        };
        self.is_read[place].set(true);
        let text = &self.values[place];
        // Spreadsheets write `TRUE`.
        let value = text.parse().or_else(|why| text.to_lowercase().parse().map_err(|_| why));
        value.map_err(|why| format!("{} under `{column}`: {why}", quoted(text)).into())
    }

    /// Each column's name and cell.
    #[cfg(feature = "cli")]
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (String, String)> {
        self.is_read.iter().for_each(|is_read| is_read.set(true));
        self.names.iter().cloned().zip(self.values.iter().cloned())
    }
}

pub(crate) fn is_same_name(a: &str, b: &str) -> bool {
    let plain = |name: &str| name.trim_start_matches('-').to_lowercase().replace(['_', ' '], "-");
    plain(a) == plain(b)
}
