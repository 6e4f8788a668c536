//! A program as an experiment sees it: for given options and a seed, the measures of a finished run.

use std::{boxed::Box, ffi::OsString, format, path::Path, string::String, vec, vec::Vec};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};
use serde::de::DeserializeOwned;

use super::{
    Program,
    drive::{conclude, is_due},
    experiment::{self, ExperimentFlags},
    failure::Failure,
    files,
    flags::Flags,
    options,
    program::usage,
    start::{self, InputFile},
};
use crate::{Model, console::Signals, description::Description, input};

/// Makes the run with the given seed, and gives one number for each measure.
pub(super) type Runner<'a> = Box<dyn Fn(u64) -> Result<Vec<f64>, String> + Sync + 'a>;

/// Gives something for the model's options with some replaced, each as a name and a value.
type AtPoint<'a, R> = dyn Fn(&[(&str, &str)]) -> Result<R, Failure> + 'a;

pub(super) struct Study<'a> {
    pub model: &'static Description,
    pub seed: u64,
    pub measures: Vec<&'a str>,
    pub report: Option<&'a Path>,
    pub quiet: bool,
    /// The arguments that decide a run, but for the seed.
    pub arguments: &'a AtPoint<'a, Vec<String>>,
    /// The checksum of the input file.
    pub input: u32,
    /// A runner that a signal cuts short returns an error, which is no failure of the model.
    pub signals: &'a Signals,
    pub point: &'a AtPoint<'a, Runner<'a>>,
}

/// A program with nothing to measure does without the flags, which leaves their names free for its own options.
pub(super) fn with_flags<M: Model, A>(program: &Program<'_, M, A>, command: Command) -> Command {
    if program.measures.is_empty() {
        return command;
    }
    ExperimentFlags::augment_args(command.next_help_heading("Experiments")).next_help_heading(None)
}

pub(super) fn requested<M: Model, A>(
    program: &Program<'_, M, A>,
    matches: &ArgMatches,
) -> Result<Option<ExperimentFlags>, Failure> {
    if program.measures.is_empty() {
        return Ok(None);
    }
    Ok(Some(ExperimentFlags::from_arg_matches(matches).map_err(usage)?).filter(ExperimentFlags::requested))
}

pub(super) fn run<M: Model<Inputs: DeserializeOwned>, A: Args + Sync>(
    program: &Program<'_, M, A>,
    flags: &Flags<M::Time>,
    experiment: &ExperimentFlags,
    matches: &ArgMatches,
) -> Result<(), Failure> {
    // Under MPI every rank comes this way, and each would write the diagram.
    if let Some(flag) = flags.for_single_run().or(flags.diagram.as_ref().map(|_| "--diagram")) {
        return Err(Failure::Usage(format!("{flag} cannot go with --replications")));
    }
    files::check(files::of_options(&options::command::<A>(), matches), flags, &experiment.files())?;
    let file = InputFile::read(flags)?;
    let input = &file.as_ref().map(InputFile::check::<M>).transpose()?;
    let checksum = crc32fast::hash(&file.map(|file| file.bytes).unwrap_or_default());

    let arguments = |replaced: &[(&str, &str)]| {
        let mut arguments = vec![format!("--until={}", program.end(flags))];
        arguments.extend(flags.input.iter().map(|path| format!("--input={}", path.display())));
        arguments.extend(flags.test_inputs.then(|| "--test-inputs".into()));
        arguments.extend(model_arguments::<A>(matches, replaced)?.iter().map(|word| word.to_string_lossy().into()));
        Ok(arguments)
    };
    let signals = &Signals::catch();
    let point = |replaced: &[(&str, &str)]| -> Result<Runner<'_>, Failure> {
        let parsed =
            options::command::<A>().no_binary_name(true).try_get_matches_from(model_arguments::<A>(matches, replaced)?);
        let options = A::from_arg_matches(&parsed.map_err(usage)?).map_err(usage)?;
        Ok(Box::new(move |seed| {
            let measured = measure(program, flags, seed, &options, input.clone(), signals);
            measured.map_err(|failure| failure.message().unwrap_or("interrupted").into())
        }))
    };
    let study = Study {
        model: M::DESCRIPTION,
        seed: flags.seed,
        measures: program.measures.iter().map(|(name, _)| name.as_str()).collect(),
        report: flags.report.as_deref(),
        quiet: flags.quiet,
        arguments: &arguments,
        input: checksum,
        signals,
        point: &point,
    };
    experiment::run(experiment, &study)
}

fn measure<M: Model<Inputs: DeserializeOwned>, A: Args + Sync>(
    program: &Program<'_, M, A>,
    flags: &Flags<M::Time>,
    seed: u64,
    options: &A,
    input: Option<input::Schedule<M::Time, M::Inputs>>,
    signals: &Signals,
) -> Result<Vec<f64>, Failure> {
    let mut simulation = start::build(program, flags, seed, options)?;
    if let Some(input) = input {
        input.add_to(&mut simulation).map_err(Failure::run)?;
    }
    let end = program.end(flags);
    while is_due(simulation.next_time(), end) {
        if signals.is_raised() {
            return Err(Failure::Interrupted);
        }
        simulation.step().map_err(Failure::run)?;
    }
    conclude(&mut simulation, end)?;
    Ok(program.measures.iter().map(|(_, read)| read(simulation.model(), simulation.now())).collect())
}

/// Spells out again the model's options that the user gave, with those in `replaced` set to other values.
fn model_arguments<A: Args>(matches: &ArgMatches, replaced: &[(&str, &str)]) -> Result<Vec<OsString>, Failure> {
    let command = options::command::<A>();
    let (mut words, mut positional) = (Vec::new(), Vec::new());
    let mut kept = options::given(&command, matches);
    for (name, value) in replaced {
        let option = command.get_arguments().find(|option| option.get_long() == Some(name)).ok_or_else(|| {
            let names: Vec<&str> = command.get_arguments().filter_map(Arg::get_long).collect();
            let others = if names.is_empty() { "none".into() } else { names.join(", ") };
            Failure::Usage(format!("the model has no option `{name}`; it has {others}"))
        })?;
        kept.retain(|other| other.get_id() != option.get_id());
        match (option.get_action(), *value) {
            (ArgAction::SetTrue | ArgAction::SetFalse, "true") => words.push(format!("--{name}").into()),
            (ArgAction::SetTrue | ArgAction::SetFalse, "false") => {}
            _ => words.push(format!("--{name}={value}").into()),
        }
    }
    for option in kept {
        if option.is_positional() {
            positional.extend(matches.get_raw(option.get_id().as_str()).into_iter().flatten().map(OsString::from));
        } else {
            options::spell(option, matches, &mut words);
        }
    }
    words.extend((!positional.is_empty()).then(|| "--".into()));
    words.extend(positional);
    Ok(words)
}
