//! What is wrong with some input, and where.

use std::{fmt, format, string::String};

/// Text that could not be read as input, or a message that could not be written as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    line: Option<usize>,
    cause: String,
}

impl Error {
    pub(super) fn new(cause: impl Into<String>) -> Self {
        Self { line: None, cause: cause.into() }
    }

    pub(super) fn at(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The line of the file, counted from 1, where the fault lies in one row.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(f, "line {line}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Error {}

/// The user's text as an error quotes it.
pub(super) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 60))
}

/// At most `limit` characters of `text`, with nothing that a terminal would act on.
pub(super) fn excerpt(text: &str, limit: usize) -> String {
    let mut excerpt = String::new();
    let mut characters = text.chars();
    for character in characters.by_ref().take(limit) {
        if character.is_control() {
            excerpt.extend(character.escape_default());
        } else {
            excerpt.push(character);
        }
    }
    if characters.next().is_some() {
        excerpt.push_str("...");
    }
    excerpt
}

/// A JSON error without its position, which counts within one value and would be taken for a line of the file.
pub(super) fn json_cause(error: &serde_json::Error) -> String {
    let text = format!("{error}");
    let position = format!(" at line {} column {}", error.line(), error.column());
    excerpt(text.strip_suffix(&position).unwrap_or(&text), 300)
}
