//! One run, from set-up to the last file and the summary.

use std::{
    format, io,
    panic::{AssertUnwindSafe, catch_unwind},
    string::String,
    vec::Vec,
};

use clap::Args;
use serde::{Serialize, de::DeserializeOwned};

use super::{
    drive::Driver,
    failure::{Failure, tell},
    flags::Flags,
    output::Output,
    progress::Progress,
    recipe::{Chosen, Recipe},
    recorders::Recorders,
    start::Start,
    summary,
};
use crate::{
    Cause, Model, Observer, Simulation, Time,
    console::{self, Console, Signals},
    file::Files,
    realtime::{Pacer, SystemClock},
    snapshot,
};

pub(super) fn run<M, A>(
    recipe: &Recipe<'_, M, A>,
    flags: &Flags,
    options: &Chosen<A>,
    files: Files,
) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
    A: Args + Sync,
{
    let end = recipe.end(flags);
    let pacer = flags.pace.filter(|&factor| factor > 0.0).map(|factor| Pacer::new(SystemClock::new(), factor));
    let mut pacer = pacer.transpose().map_err(|error| Failure::Usage(format!("--pace: {error}")))?;
    let mut simulation = Start::read(recipe, flags)?.into_simulation(options)?;

    // Only now that nothing stands in the way of the run are the files of an earlier one emptied.
    let signals = &Signals::catch();
    flags.write_diagram(M::DESCRIPTION)?;
    let mut recorders = Recorders::open(flags, M::DESCRIPTION)?;
    if recorders.is_active() {
        simulation.announce_to(&mut recorders);
    }
    let mut output = Output::new::<M::Outputs>();
    let outcome = surviving_panic(|| {
        if flags.console {
            return converse(&mut simulation, &mut recorders, &mut output, pacer.take(), end, files);
        }
        let is_end_missing = recipe.is_end_missing(flags);
        let progress = Progress::new(simulation.now().as_secs_f64()..end.as_secs_f64(), !flags.quiet, is_end_missing);
        let (simulation, output, pacer) = (&mut simulation, &mut output, pacer.as_mut());
        Driver { simulation, recorders: &mut recorders, output, pacer, progress, signals }.run_until(end)
    });
    let outcome =
        outcome.unwrap_or_else(|| Err(Failure::Run(format!("the model panicked at time {}", simulation.now()))));
    signals.stand_down();
    finish(recipe, flags, &simulation, Ending { outcome, recorders, output, pacer, unsaved: None })
}

/// How a run has ended, and what it has left open.
pub(super) struct Ending<'a, T: Time> {
    pub outcome: Result<(), Failure>,
    pub recorders: Recorders<'a, T>,
    pub output: Output,
    pub pacer: Option<Pacer<SystemClock>>,
    /// Why `--save` is not to be tried.
    pub unsaved: Option<Failure>,
}

/// Saves the run, finishes its files and tells its results.
pub(super) fn finish<M: Model<Inputs: Serialize + DeserializeOwned>, A>(
    recipe: &Recipe<'_, M, A>,
    flags: &Flags,
    simulation: &Simulation<M>,
    Ending { outcome, mut recorders, mut output, pacer, unsaved }: Ending<'_, M::Time>,
) -> Result<(), Failure> {
    let mut failures: Vec<Failure> = outcome.err().into_iter().collect();
    let is_sound = !failures.iter().any(Failure::spoils_the_run);
    failures.extend(output.flush().err().map(Failure::output));
    let stopped = summary::why_stopped(simulation, &recorders, failures.first(), flags.console);
    let mut results = String::new();
    if is_sound {
        failures.extend(unsaved.or_else(|| save(simulation, flags).err()));
        match surviving_panic(|| summary::results(recipe, simulation)) {
            Some(text) => results = text,
            None => failures.push(Failure::run("a measure or the summary panicked")),
        }
    } else if let Some(path) = &flags.save {
        failures.push(Failure::file("--save", path, "not written after an error"));
    }

    let closing = summary::closing_lines(simulation, &recorders, flags, &stopped, pacer.as_ref());
    recorders.describe_run(flags, &stopped, &results);
    failures.extend(recorders.finish(simulation.now()));

    if is_sound
        && !flags.quiet
        && !failures.iter().any(|failure| matches!(failure, Failure::ClosedPipe | Failure::Sound(_)))
    {
        closing.iter().chain(Some(&results).filter(|text| !text.is_empty())).for_each(tell);
    }
    failures.into_iter().reduce(Failure::and).map_or(Ok(()), Err)
}

/// Lets the files be finished after a panic in the user's code. The panic's own message is printed already.
fn surviving_panic<R>(work: impl FnOnce() -> R) -> Option<R> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

fn converse<M>(
    simulation: &mut Simulation<M>,
    recorders: &mut Recorders<'_, M::Time>,
    output: &mut Output,
    pacer: Option<Pacer<SystemClock>>,
    end: M::Time,
    files: Files,
) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned, Outputs: Serialize>,
{
    output.flush().map_err(Failure::output)?;
    let console = Console::new().end(end).files(files).recorder(recorders);
    let mut console = console.on_output(|time, outputs: &mut M::Outputs| {
        output.add(time, outputs).map_err(io::Error::other)?;
        output.flush()
    });
    if let Some(pacer) = pacer {
        console = console.pacer(pacer);
    }
    console.run(simulation).map_err(|error| match error {
        console::Error::Interrupted => Failure::Interrupted,
        console::Error::Io(error) if error.kind() == io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        console::Error::Run(error) if matches!(error.cause(), Cause::Deadlock) => Failure::Sound(format!("{error}")),
        console::Error::Io(error) => Failure::Sound(format!("{error}")),
        error => Failure::run(error),
    })
}

fn save<M>(simulation: &Simulation<M>, flags: &Flags) -> Result<(), Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
{
    let Some(path) = &flags.save else { return Ok(()) };
    snapshot::try_save(simulation, path).map_err(|error| Failure::Run(format!("--save: {error}")))
}
