//! Completes commands, paths, states, values, ports and file names at the prompt.

use std::string::String;
use std::{format, vec::Vec};

use rustyline::completion::{Completer, FilenameCompleter, Pair};

use super::command::COMMANDS;
use super::names;
use crate::description::{Description, Shape};
use crate::scheduler::watching::path::Segment;

pub(super) struct Completion(pub(super) &'static Description);

impl Completion {
    /// Where the word at the end of `typed` begins, and what it may become.
    fn candidates(&self, typed: &str) -> (usize, Vec<String>) {
        let (mut before, mut word) = (Vec::new(), typed.trim_start());
        while let (whole, rest) = names::split_off(word)
            && rest.len() < word.len()
            && whole.len() < word.len()
        {
            before.push(whole);
            word = rest;
        }
        let mut choice: Vec<String> = match before[..] {
            [] | ["help"] => COMMANDS.iter().map(|(name, ..)| format!("{name} ")).collect(),
            ["inject"] => self.0.inputs.iter().map(|port| format!("{} ", port.name)).collect(),
            [command @ ("show" | "values" | "break")] => {
                let last = Segment::all(word).last().map_or("", |segment| segment.0);
                let parent = &word[..word.len() - last.len()];
                let model = names::resolve(self.0, parent.strip_suffix('.').unwrap_or(parent)).ok();
                word = last;
                let opening = |shape: &Shape| if matches!(shape, Shape::One) { "" } else { "[" };
                let components = model.iter().flat_map(|model| model.components);
                let values = model.iter().filter(|_| command != "values").flat_map(|model| model.watched);
                let components = components.map(|component| format!("{}{}", component.name, opening(&component.shape)));
                components.chain(values.map(|watched| watched.name.into())).collect()
            }
            ["break", path] => {
                let states = names::resolve(self.0, names::plain(path)).map(names::states_within);
                states.unwrap_or_default().into_iter().map(String::from).collect()
            }
            _ => Vec::new(),
        };
        choice.retain(|candidate| candidate.starts_with(word));
        (typed.len() - word.len(), choice)
    }
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &rustyline::Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        if line[..cursor].trim_start().starts_with("save ") {
            return FilenameCompleter::new().complete_path(line, cursor);
        }
        let (start, choice) = self.candidates(&line[..cursor]);
        let pair = |replacement: String| Pair { display: replacement.trim_end().into(), replacement };
        Ok((start, choice.into_iter().map(pair).collect()))
    }
}

impl rustyline::hint::Hinter for Completion {
    type Hint = String;
}

impl rustyline::highlight::Highlighter for Completion {}

impl rustyline::validate::Validator for Completion {}

impl rustyline::Helper for Completion {}
