//! The model's own options: how they join the common flags, and which of them the user gave.

use std::{ffi::OsString, format, string::String, vec, vec::Vec};

use clap::{Arg, ArgAction, ArgMatches, Command, builder::Resettable, parser::ValueSource};

use super::failure::Failure;

/// The flags that say which run is meant, as in the command that repeats a run of an experiment.
const RESERVED: [&str; 4] = ["until", "seed", "input", "test_inputs"];

/// The option as a user knows it: `--servers`, `-n` or `<FILE>`.
pub(super) fn name(option: &Arg) -> String {
    match (option.get_long(), option.get_short()) {
        (Some(long), _) => format!("--{long}"),
        (None, Some(short)) => format!("-{short}"),
        (None, None) => format!("<{}>", option.get_id().as_str().to_uppercase()),
    }
}

/// The options that are on the command line, as against those left at their defaults.
fn given<'a>(options: &'a Command, matches: &ArgMatches) -> Vec<&'a Arg> {
    options.get_arguments().filter(|option| is_given(option.get_id().as_str(), matches)).collect()
}

pub(super) fn given_names(options: &Command, matches: &ArgMatches) -> Vec<String> {
    given(options, matches).into_iter().map(name).collect()
}

/// The option of this long name, or else one that differs only as a column's header might.
#[cfg(feature = "experiment")]
pub(super) fn find<'a>(options: &'a Command, name: &str) -> Option<&'a Arg> {
    let is_like = |option: &&Arg| option.get_long().is_some_and(|long| crate::experiment::is_same_name(long, name));
    options
        .get_arguments()
        .find(|option| option.get_long() == Some(name))
        .or_else(|| options.get_arguments().find(is_like))
}

pub(super) fn is_given(id: &str, matches: &ArgMatches) -> bool {
    matches.value_source(id) == Some(ValueSource::CommandLine)
}

/// Refuses an option named like a reserved flag.
pub(super) fn check_names(options: &Command, common: &Command) -> Result<(), Failure> {
    let reserved = || common.get_arguments().filter(|flag| RESERVED.contains(&flag.get_id().as_str()));
    match options.get_arguments().find(|option| reserved().any(|flag| clash(option, flag))) {
        Some(option) => Err(Failure::Run(format!(
            "the model's option `{}` ({}) has the name of a flag that every program has; rename it",
            option.get_id(),
            name(option),
        ))),
        None => Ok(()),
    }
}

/// Adds the common flags to the model's options. A flag gives way to an option of its name, so that a new flag breaks
/// no program.
pub(super) fn join(options: Command, common: &Command) -> Command {
    let flags: Vec<Arg> = kept(common, &options).cloned().collect();
    // A flag may require one that gave way. `common_matches` then finds what is missing.
    let is_whole = flags.len() == common.get_arguments().count();
    options.args(flags.into_iter().map(|flag| if is_whole { flag } else { flag.requires(Resettable::Reset) }))
}

/// The common flags alone, out of the `matches` of a joined command. Those that gave way have their defaults.
pub(super) fn common_matches(
    options: &Command,
    common: Command,
    matches: &ArgMatches,
) -> Result<ArgMatches, clap::Error> {
    let mut words = Vec::new();
    for flag in kept(&common, options).filter(|flag| is_given(flag.get_id().as_str(), matches)) {
        spell(flag, matches, &mut words);
    }
    common.no_binary_name(true).try_get_matches_from(words)
}

fn kept<'a>(common: &'a Command, options: &Command) -> impl Iterator<Item = &'a Arg> {
    common.get_arguments().filter(|flag| !options.get_arguments().any(|option| clash(option, flag)))
}

fn clash(option: &Arg, flag: &Arg) -> bool {
    let mut longs = option.get_long().into_iter().chain(option.get_all_aliases().unwrap_or_default());
    option.get_id() == flag.get_id() || longs.any(|long| Some(long) == flag.get_long())
}

/// Spells out again the model's options that the user gave, with those in `replaced` set to other values.
///
/// Unless it is an option, `label` only names a point.
#[cfg(feature = "experiment")]
pub(super) fn respelled(
    command: &Command,
    matches: &ArgMatches,
    replaced: &[(String, String)],
) -> Result<Vec<OsString>, Failure> {
    let (mut words, mut positional) = (Vec::new(), Vec::new());
    let mut kept = given(command, matches);
    for (name, value) in replaced {
        let Some(option) = find(command, name) else {
            if name.eq_ignore_ascii_case("label") {
                continue;
            }
            let names: Vec<&str> = command.get_arguments().filter_map(Arg::get_long).collect();
            let others = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(Failure::Usage(format!("the model has no option `{name}`; it has {others}")));
        };
        kept.retain(|other| other.get_id() != option.get_id());
        match (option.get_action(), value.to_lowercase().as_str()) {
            (ArgAction::SetTrue | ArgAction::SetFalse, "true" | "1") => words.push(self::name(option).into()),
            (ArgAction::SetTrue | ArgAction::SetFalse, "false" | "0") => {}
            _ => words.push(format!("{}={value}", self::name(option)).into()),
        }
    }
    for option in kept {
        if option.is_positional() {
            positional.extend(matches.get_raw(option.get_id().as_str()).into_iter().flatten().map(OsString::from));
        } else {
            spell(option, matches, &mut words);
        }
    }
    words.extend((!positional.is_empty()).then(|| "--".into()));
    words.extend(positional);
    Ok(words)
}

/// Adds the words with which the user gave `option`.
fn spell(option: &Arg, matches: &ArgMatches, words: &mut Vec<OsString>) {
    let (id, name) = (option.get_id().as_str(), OsString::from(name(option)));
    match option.get_action() {
        ArgAction::Count => words.extend((0..matches.get_count(id)).map(|_| name.clone())),
        action if !action.takes_values() => words.push(name),
        _ => {
            for occurrence in matches.get_raw_occurrences(id).into_iter().flatten() {
                let mut values: Vec<OsString> = occurrence.map(OsString::from).collect();
                if let Some(delimiter) = option.get_value_delimiter().filter(|_| values.len() > 1) {
                    values = vec![values.join(&OsString::from(String::from(delimiter)))];
                }
                match values.as_slice() {
                    // With `=`, a value may start with a hyphen.
                    [value] => words.push([name.clone(), value.clone()].join(&OsString::from("="))),
                    _ => words.extend([name.clone()].into_iter().chain(values)),
                }
            }
        }
    }
}
