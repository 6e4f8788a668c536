//! The model's options: what Python is told of them, and how it gives them, as the words of a command line.

use std::any::TypeId;

use clap::{Arg, ArgAction, Args, Command};
use pyo3::prelude::*;
use serde::Serialize;

use crate::fault::refuse;

/// The fields of the class of this name in `options.py`.
#[derive(Serialize)]
pub(crate) struct Keyword {
    name: String,
    flag: Option<String>,
    help: String,
    kind: &'static str,
    choices: Vec<String>,
    defaults: Vec<String>,
    is_required: bool,
    repeats: bool,
    takes_several: bool,
}

pub(crate) fn command<A: Args>() -> Command {
    let command = Command::new("").no_binary_name(true).disable_help_flag(true).disable_version_flag(true);
    let mut command = A::augment_args(command).allow_negative_numbers(true);
    command.build();
    command
}

pub(crate) fn parse<A: Args>(command: &Command, words: &[String]) -> PyResult<A> {
    let options = command.clone().try_get_matches_from(words).and_then(|matches| A::from_arg_matches(&matches));
    options.map_err(|error| {
        let text = error.to_string();
        let mut cause = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default().to_owned();
        for option in command.get_arguments() {
            cause = cause.replace(&format!("'{option}'"), &format!("`{}`", name(option)));
        }
        refuse(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    })
}

fn name(option: &Arg) -> String {
    option.get_long().unwrap_or(option.get_id().as_str()).replace('-', "_")
}

pub(crate) fn describe(option: &Arg) -> Keyword {
    macro_rules! is_one_of {
        ($($type:ty),*) => { $(option.get_value_parser().type_id() == TypeId::of::<$type>())||* };
    }
    let kind = match option.get_action() {
        ArgAction::Count => "count",
        action if !action.takes_values() => "switch",
        _ if is_one_of!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize) => "int",
        _ if is_one_of!(f32, f64) => "float",
        _ if is_one_of!(bool) => "bool",
        _ if is_one_of!(String) => "str",
        _ => "other",
    };
    Keyword {
        name: name(option),
        flag: option.get_long().map(|long| format!("--{long}")).or(option.get_short().map(|short| format!("-{short}"))),
        help: option.get_help().map(ToString::to_string).unwrap_or_default(),
        kind,
        choices: option
            .get_possible_values()
            .iter()
            .flat_map(|value| value.get_name_and_aliases())
            .map(String::from)
            .collect(),
        defaults: option.get_default_values().iter().map(|value| value.to_string_lossy().into()).collect(),
        is_required: option.is_required_set(),
        repeats: matches!(option.get_action(), ArgAction::Append),
        takes_several: option.get_num_args().is_some_and(|range| range.max_values() > 1),
    }
}
