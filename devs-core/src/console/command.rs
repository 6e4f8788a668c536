//! The commands: their spelling, their help and their parser.

use std::format;
use std::io::{self, Write};
use std::string::String;

use super::names::{self, suggestion};
use crate::typed::wording::quoted;

/// Each command's name, arguments and help.
pub(super) const COMMANDS: &[(&str, &str, &str)] = &[
    ("step", "[N]", "run N steps (1); up to 10 are told in full"),
    ("until", "T", "run up to and including time T"),
    ("loop", "", "run until stopped"),
    ("stop", "", "stop running; type it during a run, or press Ctrl-C"),
    ("back", "[N]", "go back N steps (1)"),
    ("time", "[T]", "show or set the pace: 1 is real time, 2 half speed, 0 flat out"),
    ("info", "", "show the model, the time, the pace and how far back the run can go"),
    ("dump", "[N]", "list the next N deadlines, inputs and messages under way (50)"),
    ("show", "[PATH]", "show a component; . is the root"),
    ("values", "[PATH]", "list the watched values at or below PATH"),
    ("inject", "PORT [VALUE]", "send input to the root model at the current time"),
    (
        "break",
        "[PATH [STATE]]",
        "stop after a transition at or below PATH [into STATE], or at a value (desk.waiting > 9); or list",
    ),
    ("delete", "[N]", "remove breakpoint N, or all of them"),
    ("save", "FILE", "write a snapshot"),
    ("help", "[COMMAND]", "show this list, or one line of it"),
    ("quit", "", "leave the console"),
];

pub(super) enum Command<'a> {
    Step(u64),
    Until(&'a str),
    Loop,
    Stop,
    Back(u64),
    Time(Option<f64>),
    Info,
    Dump(u64),
    Show(&'a str),
    Values(&'a str),
    Inject { port: &'a str, value: &'a str },
    Break { path: &'a str, condition: &'a str },
    Breakpoints,
    Delete(Option<u64>),
    Save(&'a str),
    Help(Option<&'static str>),
    Quit,
}

/// Splits off the first word.
pub(super) fn first_word(text: &str) -> (&str, &str) {
    let text = text.trim();
    text.split_once(char::is_whitespace).map_or((text, ""), |(word, rest)| (word, rest.trim_start()))
}

/// Gives `None` for a blank line or a comment.
pub(super) fn parse(line: &str) -> Result<Option<Command<'_>>, String> {
    let (word, rest) = first_word(line);
    if word.is_empty() || word.starts_with('#') {
        return Ok(None);
    }
    let (name, arguments) = look_up(word)?;
    let (first, second) = first_word(rest);
    let (path, after_path) = names::split_off(rest);
    Ok(Some(match (name, rest.split_whitespace().count()) {
        ("step", 0..=1) => Command::Step(count(first)?.unwrap_or(1)),
        ("until", 1) => Command::Until(first),
        ("loop", 0) => Command::Loop,
        ("stop", 0) => Command::Stop,
        ("back", 0..=1) => Command::Back(count(first)?.unwrap_or(1)),
        ("time", 0) => Command::Time(None),
        ("time", 1) => Command::Time(Some(first.parse().map_err(|_| format!("{} is not a number", quoted(first)))?)),
        ("info", 0) => Command::Info,
        ("dump", 0..=1) => Command::Dump(count(first)?.unwrap_or(50)),
        ("show", _) if after_path.is_empty() => Command::Show(path),
        ("values", _) if after_path.is_empty() => Command::Values(path),
        ("inject", 1..) => Command::Inject { port: first, value: second },
        ("break", 0) => Command::Breakpoints,
        ("break", _) if after_path.starts_with(names::COMPARING) || first_word(after_path).1.is_empty() => {
            Command::Break { path, condition: after_path }
        }
        ("break", _) => {
            return Err("expected `break PATH [STATE]`, or a comparison as in `break desk.waiting > 9`".into());
        }
        ("delete", 0..=1) => Command::Delete(count(first)?),
        ("save", 1..) => Command::Save(unquoted(rest)),
        ("help", 0) => Command::Help(None),
        ("help", 1) => Command::Help(Some(look_up(first)?.0)),
        ("quit", 0) => Command::Quit,
        _ if arguments.is_empty() => return Err(format!("`{name}` takes no arguments")),
        _ => return Err(format!("expected `{name} {arguments}`")),
    }))
}

pub(super) fn help(only: Option<&str>, replies: &mut dyn Write) -> io::Result<()> {
    let mut wanted = COMMANDS.iter().filter(|(name, ..)| only.is_none_or(|only| only == *name));
    wanted.try_for_each(|(name, arguments, help)| writeln!(replies, "{:22}{help}", format!("{name} {arguments}")))
}

fn look_up(word: &str) -> Result<(&'static str, &'static str), String> {
    let known = COMMANDS.iter().find(|(name, ..)| name.eq_ignore_ascii_case(word));
    known.map(|&(name, arguments, _)| (name, arguments)).ok_or_else(|| {
        format!("there is no command {}{}", quoted(word), suggestion(word, COMMANDS.iter().map(|(name, ..)| *name)))
    })
}

fn count(word: &str) -> Result<Option<u64>, String> {
    let parsed = (!word.is_empty()).then(|| word.parse());
    parsed.transpose().map_err(|_| format!("{} is not a whole number from 0 up", quoted(word)))
}

fn unquoted(text: &str) -> &str {
    ['"', '\''].iter().find_map(|&quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}
