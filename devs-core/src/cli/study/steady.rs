//! `--steady-state`: long-run means from one run.

use std::{format, string::String, vec::Vec};

use clap::Args;
use serde::de::DeserializeOwned;

use super::{flags::StudyFlags, tables};
use crate::cli::{failure::Failure, progress::Progress, recipe::Chosen, start::Start};
use crate::experiment::{Error, Probe, Setback, SteadyState, SteadyStates};
use crate::{Model, Simulation, Time, console::Signals};

pub(super) fn run<M: Model<Inputs: DeserializeOwned>, A: Args>(
    start: Start<'_, M, A>,
    options: &Chosen<A>,
    study: &StudyFlags,
) -> Result<(), Failure> {
    let (recipe, flags, names) = (start.recipe, start.flags, &study.steady_state);
    let end = recipe.end(flags);
    if end == M::Time::INFINITY {
        return Err(Failure::Usage("--steady-state needs the length of the run: give --until".into()));
    }
    let mut probes = Vec::new();
    for name in names {
        probes.push(match recipe.tallies.iter().find(|(other, _)| other == name) {
            Some((_, tally)) => Probe::Tally(&**tally),
            None if recipe.measures.iter().any(|(other, _)| other == name) => return Err(only_a_measure(name)),
            None => Probe::Watched(name),
        });
    }
    let mut simulation = start.into_simulation(options)?;
    let (signals, confidence) = (Signals::catch(), study.confidence.unwrap_or(0.95));
    let mut progress = Progress::new(simulation.now().as_secs_f64()..end.as_secs_f64(), !flags.quiet, false);
    let mut look = |simulation: &Simulation<M>, next| {
        if simulation.steps().is_multiple_of(4096) {
            progress.show(next, simulation.steps());
        }
        if signals.is_raised() { Err(String::new()) } else { Ok(()) }
    };
    let found = SteadyState::of_probes(&mut simulation, &probes, end, confidence, &mut look);
    drop(progress);
    let found = found.map_err(|error| if signals.is_raised() { Failure::Interrupted } else { explain(error) })?;
    tables::write_steady_states(study, &SteadyStates { names, found, confidence })
}

fn only_a_measure(name: &str) -> Failure {
    Failure::Usage(format!(
        "--steady-state: the measure `{name}` has a value only at the end; name a watched value, or a `Program::tally`"
    ))
}

fn explain(error: Error) -> Failure {
    match error.0 {
        Setback::Setting(message) => Failure::Usage(format!("--steady-state: {message}")),
        _ => Failure::run(error),
    }
}
