//! One run in partitions, from set-up to the last file and the summary.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::{format, string::String};

use clap::Args;
use serde::{Serialize, de::DeserializeOwned};

use super::desk::{Desk, Open};
use super::gather::{self, Gathered};
use crate::cbor::checked::{decode_value, encode_value};
use crate::cli::failure::{Failure, tell};
use crate::cli::recipe::{Chosen, Recipe};
use crate::cli::{drive, flags::Flags, single, start::Start};
use crate::model::time::{Keyed, NEVER};
use crate::partition::worker::{Blame, Fault, Plan, Wire};
use crate::partition::{PartitionedModel, Summary, exchange::Ranks, team};
use crate::{Simulation, Time, console::Signals, file::Files};

pub(super) fn run<M, A>(
    recipe: &Recipe<'_, M, A>,
    flags: &Flags,
    options: &Chosen<A>,
    files: Files,
) -> Result<(), Failure>
where
    M: PartitionedModel<Inputs: Serialize + DeserializeOwned, Outputs: Serialize + DeserializeOwned + Send>,
    A: Args + Sync,
    Simulation<M>: Send,
{
    #[cfg(feature = "experiment")]
    let _cluster = crate::experiment::Cluster::join().map_err(Failure::run)?;
    #[cfg(feature = "mpi")]
    let world = (_cluster.size() > 1).then(super::mpi::World::new);
    #[cfg(feature = "mpi")]
    let ranks = world.as_ref().map(|world| world as &dyn Ranks);
    #[cfg(not(feature = "mpi"))]
    let ranks: Option<&dyn Ranks> = None;

    let (threads, end) = (flags.partitions.unwrap_or(1), recipe.end(flags));
    // A refusal goes the way of any failure at set-up, so that all ranks hear of it and only one tells.
    let start = match needs_one_partition(flags) {
        Some(_) if threads == 1 && ranks.is_none() => return single::run(recipe, flags, options, files),
        Some(flag) => Err(Failure::Usage(format!("{flag} needs the whole model on one thread, not in partitions"))),
        None if ranks.is_some() && flags.reads_standard_input() => {
            Err(Failure::Usage("`--input -` reaches only one rank; give a file that all can read".into()))
        }
        None => Start::read(recipe, flags),
    };
    let set_up = &|| match &start {
        Ok(start) => start.simulation(flags.seed, options).map_err(|failure| fault(&failure)),
        Err(failure) => Err(fault(failure)),
    };
    let plan = Plan {
        threads,
        placement: recipe.partitioning.as_ref().and_then(|partitioning| partitioning.placement.clone()),
        end: end.bits(),
        set_up,
        signature: start.as_ref().ok().filter(|_| ranks.is_some()).map_or(0, signature),
        wire: Some(Wire { encode: encode_value, decode: decode_value }),
    };
    let signals = &Signals::catch();
    let mut desk = Desk::new(recipe, flags, signals, ranks.is_some());
    let mut ended = team::run(&plan, &mut desk, ranks);
    signals.stand_down();
    drop(start);

    let mut first = ended.failure.take().map(|(blame, fault)| (blame, failure(blame, fault)));
    let is_cut_short = ended.next <= end.bits() && ended.next < NEVER;
    let (mut outcome, mut unsaved) = (Ok(()), None);
    if let Some(ranks) = ranks {
        gather::verdict(ranks, &mut ended.efforts, &mut first);
        if !ended.has_failed {
            Gathered { outcome, unsaved } =
                gather::results(ranks, recipe, flags, &mut ended, (!is_cut_short).then_some(end));
        }
        if ranks.rank() > 0 {
            // The launcher would end the first rank at any other status, before that has finished its files.
            return Ok(());
        }
    }
    let failed_at = first.as_ref().map(|(blame, _)| *blame).inspect(|blame| ended.tell_last(*blame, &mut desk));
    let first = desk.failure.into_iter().chain(first.map(|(_, failure)| failure)).reduce(Failure::and);
    let Some(Open { recorders, output, progress, .. }) = desk.open else { return first.map_or(Ok(()), Err) };
    drop(progress);

    let (mut simulation, steps) = (ended.simulations.remove(0), ended.efforts.iter().map(|effort| effort.steps).sum());
    let is_whole = !ended.has_failed && ended.simulations.len() + 1 == ended.efforts.len();
    if is_whole {
        simulation.join(ended.simulations, steps);
    } else {
        simulation.stand_for_all(failed_at.map_or(simulation.now(), |blame| blame.time()), steps, ended.next);
    }
    let outcome = match first {
        Some(failure) => Err(outcome.err().into_iter().fold(failure, Failure::and)),
        None if is_cut_short && !recorders.has_failed() => outcome.and(Err(Failure::Interrupted)),
        None if is_whole && !is_cut_short => drive::conclude(&mut simulation, end),
        None => outcome,
    };
    let ending = single::Ending { outcome, recorders, output, pacer: None, unsaved };
    let outcome = single::finish(recipe, flags, &simulation, ending);
    if matches!(outcome, Ok(()) | Err(Failure::Interrupted))
        && !flags.quiet
        && (flags.partitions.is_some() || ranks.is_some())
    {
        tell(Summary::of(&ended.efforts));
    }
    outcome
}

/// The first flag given that steps or changes the model from outside.
fn needs_one_partition(flags: &Flags) -> Option<&'static str> {
    let flags = [
        ("--console", flags.console),
        ("--pace", flags.pace.is_some_and(|factor| factor > 0.0)),
        #[cfg(feature = "experiment")]
        ("--future", flags.future.is_some()),
    ];
    flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
}

/// A hash of what a rank was given. Ranks that differ in it would each run another model.
fn signature<M: PartitionedModel, A>(start: &Start<'_, M, A>) -> u64 {
    let mut hasher = DefaultHasher::new();
    std::env::args_os().skip(1).for_each(|argument| argument.hash(&mut hasher));
    start.snapshot.as_deref().map(crc32fast::hash).hash(&mut hasher);
    #[cfg(feature = "experiment")]
    start.input_checksum.hash(&mut hasher);
    hasher.finish()
}

fn fault<T: Time>(failure: &Failure) -> Fault<T> {
    let text = String::from(failure.message().unwrap_or_default());
    if matches!(failure, Failure::Usage(_)) { Fault::Usage(text) } else { Fault::Said(text) }
}

fn failure<T: Time>(blame: Blame, fault: Fault<T>) -> Failure {
    match fault {
        Fault::Model(error) => Failure::run(error),
        Fault::Said(text) => Failure::Run(text),
        Fault::Usage(text) => Failure::Usage(text),
        Fault::Panic(_) => Failure::Run(format!("the model panicked at time {}", blame.time::<T>())),
    }
}
