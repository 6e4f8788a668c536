//! Words a message about what a user typed, in a file or at the console.

use std::{format, string::String};

/// The user's text as an error quotes it.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", excerpt(text, 60))
}

/// At most `limit` characters of `text`, with nothing that a terminal would act on.
pub(crate) fn excerpt(text: &str, limit: usize) -> String {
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

/// The name that `wrong` may be a slip for.
pub(crate) fn nearest<'a>(wrong: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    // The edit distance is quadratic, and a long text is no misspelt name.
    let wrong = wrong.chars().take(64).collect::<String>().to_lowercase();
    let (distance, name) = names.map(|name| (strsim::osa_distance(&wrong, &name.to_lowercase()), name)).min()?;
    (distance <= name.len() / 3).then_some(name)
}

/// A JSON error without its position, which counts within one value and would be taken for a line of the file.
pub(crate) fn json_cause(error: &serde_json::Error) -> String {
    let text = format!("{error}");
    let position = format!(" at line {} column {}", error.line(), error.column());
    excerpt(text.strip_suffix(&position).unwrap_or(&text), 300)
}
