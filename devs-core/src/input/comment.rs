//! Tells a comment from a row that starts with a spreadsheet's error, such as `#N/A`. Both begin with `#`.
//!
//! Each language has its own words for the errors, so they are known by their shape.

use super::fields::Fields;

/// Whether the cell is one word after a `#` with the `/`, `!` or `?` of most errors: `#N/A`, `#WERT!`, `#Н/Д`.
pub(super) fn is_error_code(cell: &str) -> bool {
    word(cell).is_some_and(|word| word.starts_with(|first: char| first.is_alphabetic() || "¡¿".contains(first)))
        && (cell.ends_with(['!', '?']) || (cell.contains('/') && !cell.contains(char::is_lowercase)))
}

/// Whether a line that starts with `#` could be a row whose first cell has failed.
pub(super) fn is_failed_row(fields: &Fields<'_>) -> bool {
    let Some(first) = word(fields.get(0)) else { return false };
    let mut others = fields.iter().skip(1).filter(|field| !field.is_empty());
    // `#NV` and `#YOK` are errors too. A remark such as `#TODO, later` has a space after its comma.
    let is_capitals = first.starts_with(char::is_alphabetic) && !first.contains(char::is_lowercase);
    let is_prose = || fields.source.split_once(',').is_some_and(|(_, rest)| rest.starts_with(' '));
    is_error_code(fields.get(0))
        || others.next().is_some_and(|next| word(next).is_some())
        || (is_capitals && fields.len() > 1 && !is_prose())
}

fn word(cell: &str) -> Option<&str> {
    cell.strip_prefix('#').filter(|word| !word.is_empty() && !word.contains(char::is_whitespace))
}
