//! Errors about names: one that is declared twice, and one that is not declared.

use crate::tokens::name;
use proc_macro2::Ident;
use std::collections::BTreeSet;
use syn::{Error, Result};

/// How many names a message lists.
const LISTED: usize = 12;

/// Refuses the second of two equal names. `what` says what they name.
pub(crate) fn distinct<'a>(names: impl IntoIterator<Item = &'a Ident>, what: &str) -> Result<()> {
    let mut seen = BTreeSet::new();
    match names.into_iter().find(|ident| !seen.insert(name(ident))) {
        Some(again) => Err(Error::new(again.span(), format!("the {what} `{again}` is declared twice"))),
        None => Ok(()),
    }
}

/// The closest name, if at most a third of the letters differ.
pub(crate) fn nearest<'a>(written: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let distance = |name: &&str| strsim::osa_distance(&name.to_lowercase(), &written.to_lowercase());
    names.into_iter().filter(|name| distance(name) <= written.len() / 3).min_by_key(distance)
}

/// The end of a message: the name that was probably meant, or else all there are. `plural` says what they are.
pub(crate) fn suggestion<'a>(written: &Ident, names: impl IntoIterator<Item = &'a Ident>, plural: &str) -> String {
    let names: Vec<_> = names.into_iter().map(name).collect();
    if let Some(meant) = nearest(&name(written), names.iter().map(String::as_str)) {
        return format!("did you mean `{meant}`?");
    }
    let listed = names.iter().take(LISTED).map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    match names.len() {
        0 => format!("it has no {plural}"),
        1..=LISTED => format!("its {plural} are {listed}"),
        count => format!("its {plural} are {listed} and {} more", count - LISTED),
    }
}
