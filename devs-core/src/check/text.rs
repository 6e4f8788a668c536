//! Error messages, built while a constant is evaluated, where `format!` is not available.

use crate::description::{Port, State};
use core::cmp::Ordering;

/// Long enough for any message with ordinary names; a longer one is cut short.
const CAPACITY: usize = 1024;
/// Longer names get no suggestion.
const LONGEST_NAME: usize = 63;
/// How many names a message lists.
const LISTED: usize = 12;

pub(super) struct Text {
    bytes: [u8; CAPACITY],
    length: usize,
}

/// Names to choose a suggestion from.
#[derive(Clone, Copy)]
pub(super) enum Names {
    Plain(&'static [&'static str]),
    Ports(&'static [Port]),
    States(&'static [State]),
}

impl Names {
    const fn len(self) -> usize {
        match self {
            Self::Plain(names) => names.len(),
            Self::Ports(ports) => ports.len(),
            Self::States(states) => states.len(),
        }
    }

    const fn at(self, place: usize) -> &'static str {
        match self {
            Self::Plain(names) => names[place],
            Self::Ports(ports) => ports[place].name,
            Self::States(states) => states[place].name,
        }
    }
}

impl Text {
    pub const fn new(parts: &[&str]) -> Self {
        Self { bytes: [0; CAPACITY], length: 0 }.and(parts)
    }

    pub const fn and(mut self, mut parts: &[&str]) -> Self {
        while let [part, rest @ ..] = parts {
            let part = part.split_at(part.floor_char_boundary(CAPACITY - self.length)).0.as_bytes();
            self.bytes.split_at_mut(self.length).1.split_at_mut(part.len()).0.copy_from_slice(part);
            self.length += part.len();
            parts = rest;
        }
        self
    }

    pub const fn and_number(mut self, number: usize) -> Self {
        if number >= 10 {
            self = self.and_number(number / 10);
        }
        self.and(&["0123456789".split_at(number % 10).1.split_at(1).0])
    }

    /// Adds the name that was probably meant, or else all there are. `plural` says what they are.
    pub const fn and_suggestion(mut self, written: &str, names: Names, plural: &str) -> Self {
        if let Some(name) = nearest(written, names) {
            return self.and(&["; did you mean `", name, "`?"]);
        }
        if names.len() == 0 {
            return self.and(&["; it has no ", plural]);
        }
        self = self.and(&["; its ", plural, " are "]);
        let mut at = 0;
        while at < names.len() && at < LISTED {
            self = self.and(&[if at == 0 { "`" } else { ", `" }, names.at(at), "`"]);
            at += 1;
        }
        if at < names.len() { self.and(&[" and "]).and_number(names.len() - at).and(&[" more"]) } else { self }
    }

    const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => unreachable!(),
        }
    }

    /// Ends the compilation. The error points at the outermost caller that is not `#[track_caller]`.
    #[track_caller]
    pub const fn refuse(&self) -> ! {
        panic!("{}", self.as_str())
    }
}

/// The order of `str`.
pub(super) const fn order(left: &str, right: &str) -> Ordering {
    let (mut left, mut right) = (left.as_bytes(), right.as_bytes());
    loop {
        match (left, right) {
            ([a, left_rest @ ..], [b, right_rest @ ..]) if *a == *b => (left, right) = (left_rest, right_rest),
            ([], []) => return Ordering::Equal,
            ([a, ..], [b, ..]) if *a < *b => return Ordering::Less,
            ([], _) => return Ordering::Less,
            _ => return Ordering::Greater,
        }
    }
}

pub(super) const fn same(left: &str, right: &str) -> bool {
    matches!(order(left, right), Ordering::Equal)
}

pub(super) const fn contains(mut names: &[&str], name: &str) -> bool {
    while let [first, rest @ ..] = names {
        if same(name, first) {
            return true;
        }
        names = rest;
    }
    false
}

/// The closest name, if at most a third of the letters differ.
pub(super) const fn nearest(written: &str, names: Names) -> Option<&'static str> {
    let (mut best, mut least) = (None, written.len() / 3 + 1);
    let mut at = 0;
    while at < names.len() {
        let name = names.at(at);
        if written.len() <= LONGEST_NAME && written.len().abs_diff(name.len()) < least {
            let distance = distance(name.as_bytes(), written.as_bytes());
            if distance < least {
                (best, least) = (Some(name), distance);
            }
        }
        at += 1;
    }
    best
}

/// The number of insertions, deletions, replacements and swaps of neighbours between two names, ignoring case.
const fn distance(name: &[u8], written: &[u8]) -> usize {
    let mut rows = [[0; LONGEST_NAME + 1]; 3];
    let mut i = 0;
    while i <= name.len() {
        let (row, above, two_above) = (i % 3, (i + 2) % 3, (i + 1) % 3);
        let mut j = 0;
        while j <= written.len() {
            let mut least = i + j;
            if i > 0 && j > 0 {
                let replaced = !name[i - 1].eq_ignore_ascii_case(&written[j - 1]) as usize;
                least = smaller(rows[above][j - 1] + replaced, smaller(rows[above][j], rows[row][j - 1]) + 1);
            }
            if i > 1 && j > 1 && name[i - 1] == written[j - 2] && name[i - 2] == written[j - 1] {
                least = smaller(least, rows[two_above][j - 2] + 1);
            }
            rows[row][j] = least;
            j += 1;
        }
        i += 1;
    }
    rows[name.len() % 3][written.len()]
}

const fn smaller(a: usize, b: usize) -> usize {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suggests_only_a_near_name() {
        let names = Names::Plain(&["Idle", "Busy", "job", "a"]);
        for (written, meant) in [("Bsy", "Busy"), ("idle", "Idle"), ("jbo", "job"), ("jobs", "job"), ("A", "a")] {
            assert_eq!(nearest(written, names), Some(meant));
        }
        for written in ["Waiting", "b", "stop", ""] {
            assert_eq!(nearest(written, names), None);
        }
    }

    #[test]
    fn lists_the_first_names_when_none_is_near() {
        let text = Text::new(&["no"]).and_suggestion("other", Names::Plain(&["x"; 115]), "states");
        assert!(text.as_str().starts_with("no; its states are `x`, `x`"));
        assert!(text.as_str().ends_with("`x` and 103 more"));
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        let text = Text::new(&["a"]).and(&["é"; CAPACITY]);
        assert_eq!(text.as_str().len(), CAPACITY - 1);
    }
}
