//! A program as an experiment sees it: for given options and a seed, the measures of a finished run.

use std::{boxed::Box, format, vec::Vec};

use clap::{ArgMatches, Args};
use serde::de::DeserializeOwned;

use super::{
    Program,
    arguments::Arguments,
    drive::{conclude, is_due},
    experiment::{self, ExperimentFlags, Runner, Study},
    failure::{Failure, usage},
    flags::Flags,
    start::{self, InputFile},
};
use crate::{Model, console::Signals, input::Schedule};

pub(super) fn run<M: Model<Inputs: DeserializeOwned>, A: Args + Sync>(
    program: &Program<'_, M, A>,
    arguments: &Arguments<'_>,
    flags: &Flags,
    experiment: &ExperimentFlags,
    matches: &ArgMatches,
) -> Result<(), Failure> {
    let file = InputFile::read(flags)?;
    let input = &file.as_ref().map(InputFile::check::<M>).transpose()?;
    let checksum = crc32fast::hash(&file.map(|file| file.bytes).unwrap_or_default());
    let signals = &Signals::catch();
    let runner = |options: &ArgMatches| -> Result<Runner<'_>, Failure> {
        let options = A::from_arg_matches(options).map_err(usage)?;
        Ok(Box::new(move |seed| measure(program, flags, seed, &options, input.clone(), signals)))
    };
    let study = Study {
        arguments,
        matches,
        flags,
        end: format!("{}", program.end(flags)),
        measures: program.measures.iter().map(|(name, _)| name.as_str()).collect(),
        input: checksum,
        signals,
        runner: &runner,
    };
    experiment::run(experiment, &study)
}

fn measure<M: Model<Inputs: DeserializeOwned>, A: Args + Sync>(
    program: &Program<'_, M, A>,
    flags: &Flags,
    seed: u64,
    options: &A,
    input: Option<Schedule<M::Time, M::Inputs>>,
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
