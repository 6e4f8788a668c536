//! Brings to the first rank what the others have at the end of a run. Every rank calls each function.

use std::collections::BTreeMap;
use std::{format, string::String, vec, vec::Vec};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::cbor::checked::{decode_value, encode_value};
use crate::cli::{failure::Failure, flags::Flags, recipe::Recipe};
use crate::model::time::{Keyed, NEVER};
use crate::partition::exchange::{High, Pulse, Ranks};
use crate::partition::worker::{Blame, Fault};
use crate::partition::{PartitionedModel, summary::Effort, team::Ended};
use crate::scheduler::partitioned::{piece::split_words, share::Share};
use crate::snapshot;
use crate::{Simulation, Time};

type Blobs = Vec<Vec<u8>>;

/// The blobs of all ranks in order, or the first that could not be made. Only the first rank gets the others'.
fn gather(ranks: &dyn Ranks, own: Result<Blobs, String>) -> Result<Blobs, String> {
    let mut outgoing = BTreeMap::new();
    if ranks.rank() > 0 {
        let (is_error, blobs) = own.map_or_else(|why| (true, vec![why.into_bytes()]), |blobs| (false, blobs));
        let bytes: &mut Vec<u8> = outgoing.entry(0).or_default();
        for blob in blobs {
            bytes.extend([is_error.into(), blob.len() as u64].map(u64::to_le_bytes).as_flattened());
            bytes.extend(blob);
        }
        ranks.exchange(outgoing, Pulse::SILENT);
        return Ok(Vec::new());
    }
    let (came, _) = ranks.exchange(outgoing, Pulse::SILENT);
    let mut all = own?;
    for bytes in came.into_values() {
        let mut rest = &bytes[..];
        while let Some(([is_error, len], after)) = split_words(rest) {
            let blob;
            (blob, rest) = after.split_at(len as usize);
            if is_error == 1 {
                return Err(String::from_utf8_lossy(blob).into());
            }
            all.push(blob.into());
        }
    }
    Ok(all)
}

#[derive(Serialize, Deserialize)]
struct Verdict {
    efforts: Vec<Effort>,
    blame: Option<Blame>,
    message: String,
    is_usage: bool,
}

/// Gives the first rank the efforts of all partitions, and the first failure of all.
pub(super) fn verdict(ranks: &dyn Ranks, efforts: &mut Vec<Effort>, first: &mut Option<(Blame, Failure)>) {
    let (blame, failure) = first.take().unzip();
    let (message, is_usage) = (failure.as_ref().and_then(Failure::message), matches!(failure, Some(Failure::Usage(_))));
    let own =
        Verdict { efforts: std::mem::take(efforts), blame, message: message.unwrap_or_default().into(), is_usage };
    for bytes in gather(ranks, encode_value(&own).map(|bytes| vec![bytes])).expect("a verdict is plain data") {
        let Verdict { efforts: more, blame, message, is_usage } = decode_value(&bytes).expect("it was read back");
        efforts.extend(more);
        if let Some(blame) = blame.filter(|blame| first.as_ref().is_none_or(|(earlier, _)| blame < earlier)) {
            *first = Some((blame, if is_usage { Failure::Usage(message) } else { Failure::Run(message) }));
        }
    }
}

pub(super) struct Gathered {
    /// Fails with a deadlock, or a measure that could not be taken.
    pub(super) outcome: Result<(), Failure>,
    /// Why `--save` cannot be done.
    pub(super) unsaved: Option<Failure>,
}

/// After a run that has not failed, and that has reached `end` unless it was cut short: settles the measures over the
/// members, and then gives the first rank all partitions if it needs them. So a model too large for that has its measures.
pub(super) fn results<M, A>(
    ranks: &dyn Ranks,
    recipe: &Recipe<'_, M, A>,
    flags: &Flags,
    ended: &mut Ended<M>,
    end: Option<M::Time>,
) -> Gathered
where
    M: PartitionedModel<Inputs: Serialize + DeserializeOwned>,
{
    let (simulations, is_passive) = (&mut ended.simulations, ended.next == NEVER);
    let stuck = simulations.iter_mut().filter(|_| is_passive).filter_map(|piece| piece.check_deadlock().err());
    let stuck: Blobs = stuck.map(|error| format!("{error}").into_bytes()).collect();
    let (_, heard) = ranks.exchange(BTreeMap::new(), Pulse::SILENT.with_high(High::Stop, stuck.len() as u64));
    let is_deadlock = heard.high(High::Stop) > 0;
    let stuck = if is_deadlock { gather(ranks, Ok(stuck)).unwrap_or_default() } else { stuck };
    if let Some(end) = end.filter(|&end| end < M::Time::INFINITY && !is_deadlock) {
        simulations.iter_mut().for_each(|piece| piece.catch_up(end.bits()));
    }
    let mut outcome = stuck.first().map_or(Ok(()), |text| Err(Failure::Sound(String::from_utf8_lossy(text).into())));
    for measure in recipe.partitioning.iter().flat_map(|partitioning| &partitioning.measures) {
        let own =
            caught::<M, _>(|| simulations.iter().map(|piece| (measure.read)(piece.model(), piece.now())).collect());
        let settled = gather(ranks, own).and_then(|all| match ranks.rank() {
            0 => caught::<M, _>(|| (measure.settle)(simulations[0].model(), all.iter().map(Vec::as_slice).collect())),
            _ => Ok(()),
        });
        outcome = settled.map_err(|why| Failure::Run(format!("a measure could not be taken: {why}"))).and(outcome);
    }
    // Only the whole model can list the jobs of a deadlock in their order.
    let is_needed = flags.save.is_some() || (is_deadlock && snapshot::check::<M>().is_ok());
    let why = is_needed.then(|| whole(ranks, simulations)).and_then(Result::err);
    let unsaved =
        flags.save.as_ref().zip(why).map(|(path, why)| {
            Failure::file("--save", path, format_args!("the model cannot be brought to rank 0: {why}"))
        });
    Gathered { outcome, unsaved }
}

/// Adds the partitions of the other ranks to those of the first. If that fails, it has only its own.
fn whole<M>(ranks: &dyn Ranks, simulations: &mut Vec<Simulation<M>>) -> Result<(), String>
where
    M: PartitionedModel<Inputs: Serialize + DeserializeOwned>,
{
    let share_of = |piece: &Simulation<M>| piece.model().partitioned_list().share().clone();
    let encode =
        |piece: &Simulation<M>| share_of(piece).enter(|| snapshot::try_encode(piece)).0.map_err(|it| format!("{it}"));
    let own = caught::<M, _>(|| simulations.iter().filter(|_| ranks.rank() > 0).map(encode).collect());
    let (bodies, share) = (gather(ranks, own)?, share_of(&simulations[0]));
    let decode = |(body, part): (Vec<u8>, usize)| {
        Share { part, ..share.clone() }.enter(|| snapshot::try_decode::<M>(&body)).0.map_err(|it| format!("{it}"))
    };
    let others: Vec<_> = caught::<M, _>(|| bodies.into_iter().zip(simulations.len()..).map(decode).collect())?;
    simulations.extend(others);
    Ok(())
}

/// A rank whose user's code panics must still come to the next gathering.
fn caught<M: PartitionedModel, R>(work: impl FnOnce() -> Result<R, String>) -> Result<R, String> {
    Fault::<M::Time>::caught(work)
        .unwrap_or_else(|fault| Err(if let Fault::Said(why) = fault { why } else { "it panicked".into() }))
}
