//! Numbers as spreadsheets write them, with a decimal point or a decimal comma.

use std::{borrow::Cow, format, string::String};

use crate::typed::wording::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DecimalMark {
    Point,
    Comma,
}

/// What is known of a file's decimal mark. It matters only to a number like `1,234`, whose mark could group thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Notation {
    /// Its other numbers have this mark, or its format does.
    Shown(DecimalMark),
    /// Nothing shows the mark, and this one goes with the separator.
    Assumed(DecimalMark),
    Unknown,
}

impl DecimalMark {
    /// The mark in `text`, if that is a number whose mark can only be a decimal one.
    pub(super) fn shown_by(text: &str) -> Option<Self> {
        let (mark, could_group) = single_mark(text)?;
        (!could_group).then_some(mark)
    }
}

impl Notation {
    /// A count has no reason for three decimals, so there a thousands separator is as likely as an assumed mark.
    pub(super) fn for_integers(self) -> Self {
        if matches!(self, Self::Shown(_)) { self } else { Self::Unknown }
    }

    /// Respells a number as Rust parses it. Text that is no number is left for the parser to refuse.
    pub(super) fn normalize(self, text: &str) -> Result<Cow<'_, str>, String> {
        let text: Cow<'_, str> =
            if text.starts_with('\u{2212}') { text.replacen('\u{2212}', "-", 1).into() } else { text.into() };
        match single_mark(&text) {
            Some((mark, true)) if self != Self::Shown(mark) && self != Self::Assumed(mark) => Err(format!(
                "the mark in {} could be a decimal mark or a thousands separator; write `{text}0` or `{}`",
                quoted(&text),
                text.replace(['.', ','], ""),
            )),
            Some((DecimalMark::Comma, _)) => Ok(text.replace(',', ".").into()),
            None if has_groups(&text) => Err(format!("write {} without thousands separators", quoted(&text))),
            _ => Ok(text),
        }
    }
}

/// Whether `text` is a number like `1,234`.
pub(super) fn could_group(text: &str) -> bool {
    single_mark(text).is_some_and(|(_, could_group)| could_group)
}

/// For a number with one mark: the mark, and whether it stands where a thousands separator could.
fn single_mark(text: &str) -> Option<(DecimalMark, bool)> {
    let unsigned = text.strip_prefix(['-', '+', '\u{2212}']).unwrap_or(text);
    let (whole, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let mark = match rest.bytes().next()? {
        b'.' => DecimalMark::Point,
        b',' => DecimalMark::Comma,
        _ => return None,
    };
    let fraction = rest[1..].bytes().take_while(u8::is_ascii_digit).count();
    let exponent = &rest[1 + fraction..];
    if fraction == 0 || !(exponent.is_empty() || exponent.strip_prefix(['e', 'E'])?.parse::<i32>().is_ok()) {
        return None;
    }
    let could_group = matches!(whole.len(), 1..=3) && !whole.starts_with('0') && fraction == 3 && exponent.is_empty();
    Some((mark, could_group))
}

fn has_groups(text: &str) -> bool {
    let is_separator =
        |character: char| matches!(character, '.' | ',' | '\'' | '\u{2019}') || character.is_whitespace();
    let mut groups = text.strip_prefix('-').unwrap_or(text).split(is_separator);
    let digits = |group: &str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    groups.clone().nth(1).is_some_and(|group| group.len() == 3) && groups.all(digits)
}
