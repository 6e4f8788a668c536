//! A line of commands as it comes in, from a terminal or from a script, and which lines a run lets through.

use std::string::String;

pub(super) struct CommandLine {
    /// `None` if what was typed is not UTF-8.
    pub(super) text: Option<String>,
    /// Its number in a script. A typed line has none.
    pub(super) number: Option<u64>,
}

impl CommandLine {
    pub(super) fn typed(bytes: &[u8]) -> Self {
        Self { text: str::from_utf8(bytes).ok().map(String::from), number: None }
    }
}

pub(super) enum Intake {
    Line(CommandLine),
    Nothing,
    End,
}

/// How much of a script a run lets through. What is typed at a terminal always gets through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Admit {
    Nothing,
    /// The lines up to a `stop`, once that has arrived.
    Stop,
    Everything,
}
