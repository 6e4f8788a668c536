//! Splits a row of a table into its fields, which are quoted as in RFC 4180.

use std::{borrow::Cow, vec::Vec};

use super::{MAX_ROW_BYTES, decode::trim};

#[derive(Default)]
pub(super) struct Fields<'a> {
    /// Each field, and whether it stood in quotes. There is always one.
    fields: Vec<(Cow<'a, str>, bool)>,
    /// The row as it was written, without its line end. If it is past the limit, only that much of it.
    pub source: &'a str,
    /// Whether a field opens with a quote and does not end with one. It has then lost quotes, or swallowed rows.
    pub has_stray_quote: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn of(line: &'a str, separator: u8) -> Self {
        let mut fields = Self::default();
        fields.read(line, separator);
        fields
    }

    /// Takes the first row of `text`. It looks no further than a row may be long, so its memory is bounded.
    pub(super) fn read(&mut self, text: &'a str, separator: u8) {
        let text = &text[..text.ceil_char_boundary((MAX_ROW_BYTES + 1).min(text.len()))];
        self.fields.clear();
        self.has_stray_quote = false;
        let mut rest = text.trim_start_matches('\u{feff}');
        loop {
            let quoted = rest.strip_prefix('"').map(|inside| {
                let closing = closing_quote(inside);
                self.has_stray_quote |= closing.is_none();
                rest = closing.map_or("", |closing| &inside[closing + 1..]);
                &inside[..closing.unwrap_or(inside.len())]
            });
            let bare;
            (bare, rest) =
                rest.split_at(rest.bytes().position(|byte| byte == separator || byte == b'\n').unwrap_or(rest.len()));
            self.has_stray_quote |= quoted.is_some() && bare.bytes().any(|byte| byte != b' ');
            self.fields.push(match quoted {
                None => (bare.into(), false),
                Some(quoted) if bare.is_empty() && !quoted.contains('"') => (quoted.into(), true),
                Some(quoted) => ((quoted.replace("\"\"", "\"") + bare).into(), true),
            });
            let Some(after) = rest.strip_prefix(char::from(separator)) else { break };
            rest = after;
        }
        self.source = &text[..text.len() - rest.len()];
    }

    /// The field in a column, trimmed. It is empty if the row ends before.
    pub(super) fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", |(text, _)| trim(text))
    }

    pub(super) fn is_quoted(&self, column: usize) -> bool {
        self.fields.get(column).is_some_and(|&(_, is_quoted)| is_quoted)
    }

    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|(text, _)| trim(text))
    }
}

fn closing_quote(inside: &str) -> Option<usize> {
    let mut position = 0;
    loop {
        position += inside[position..].find('"')?;
        if !inside[position + 1..].starts_with('"') {
            return Some(position);
        }
        position += 2;
    }
}
