//! The model's own options: how they join the common flags, and which of them the user gave.

use std::{format, string::String, vec::Vec};

use clap::{Arg, ArgMatches, Args, Command, parser::ValueSource};

use super::failure::Failure;

/// A command with the model's options alone.
pub(super) fn command<A: Args>() -> Command {
    A::augment_args(Command::new("options"))
}

/// The option as a user knows it: `--servers`, `-n` or `<FILE>`.
pub(super) fn name(option: &Arg) -> String {
    match (option.get_long(), option.get_short()) {
        (Some(long), _) => format!("--{long}"),
        (None, Some(short)) => format!("-{short}"),
        (None, None) => format!("<{}>", option.get_id().as_str().to_uppercase()),
    }
}

/// The options that are on the command line, as against those left at their defaults.
pub(super) fn given<'a>(options: &'a Command, matches: &ArgMatches) -> Vec<&'a Arg> {
    options.get_arguments().filter(|option| is_given(option.get_id().as_str(), matches)).collect()
}

pub(super) fn is_given(id: &str, matches: &ArgMatches) -> bool {
    matches.value_source(id) == Some(ValueSource::CommandLine)
}

/// Refuses an option named like a common flag. clap would panic in a debug build and pick one in a release build.
pub(super) fn check_names<A: Args>(common: &Command) -> Result<(), Failure> {
    let is_taken = |option: &&Arg| {
        common.get_arguments().any(|flag| flag.get_id() == option.get_id() || flag.get_long() == option.get_long())
    };
    match command::<A>().get_arguments().find(is_taken) {
        Some(option) => Err(Failure::Run(format!(
            "the model's option `{}` ({}) has the name of a flag that every program has; rename it",
            option.get_id(),
            name(option),
        ))),
        None => Ok(()),
    }
}
