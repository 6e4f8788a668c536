//! What a snapshot holds: two CBOR items, which model it is of and then the run.

use std::{fmt::Display, format, string::String, vec::Vec};

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer, ser::SerializeSeq};

use super::probed::{Any, has_serde};
use super::{Error, ErrorKind, fingerprint};
use crate::cbor::checked;
use crate::model::time::Keyed;
use crate::scheduler::{between::packed::Packer, between::progress::Progress};
use crate::{Model, Observer, Ports, Simulation, Time};

#[derive(Serialize, Deserialize)]
struct Provenance {
    model: String,
    time: String,
    fingerprint: u64,
}

#[derive(Serialize, Deserialize)]
struct Run<M, P> {
    model: M,
    progress: Progress,
    pending: P,
}

/// Writes the scheduled input one time at a time, as there may be far more than fits in memory at once.
struct Pending<'a, M: Model, O>(&'a Simulation<M, O>);

impl<M: Model<Inputs: Serialize>, O: Observer<M::Time>> Serialize for Pending<'_, M, O> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.0.pending().count()))?;
        self.0.pending().try_for_each(|(time, inputs)| list.serialize_element(&(time, &*inputs)))?;
        list.end()
    }
}

impl Provenance {
    fn of<M: Model>() -> Self {
        Self {
            model: M::DESCRIPTION.name.into(),
            time: M::Time::NAME.into(),
            fingerprint: fingerprint::of(M::DESCRIPTION, &[]),
        }
    }

    fn encode(&self) -> Vec<u8> {
        checked::write(self).expect("texts and a number").bytes
    }

    /// Takes the provenance with which `body` starts, if it is that of `M`.
    fn accept<M: Model>(body: &mut &[u8]) -> Result<(), Error> {
        let own = Self::of::<M>();
        let saved: Self = checked::take(body).map_err(|reason| unfit(&own.model, &reason))?;
        let (model, time) = (saved.model.escape_debug(), saved.time.escape_debug());
        let reason = if saved.model != own.model {
            format!("the snapshot is of {model}, not of {}", own.model)
        } else if saved.time != own.time {
            format!("the snapshot counts time in {time}, and this {model} in {}", own.time)
        } else if saved.fingerprint != own.fingerprint
            && saved.fingerprint != fingerprint::of(M::DESCRIPTION, fingerprint::KIT_CHANGES)
        {
            format!("the snapshot is of another version of {model}: its components, ports, states or couplings differ")
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::OtherModel, reason))
    }
}

/// `model` is the simulation's model, or something that serializes as it.
pub(super) fn encode<M, O>(simulation: &Simulation<M, O>, model: &impl Serialize) -> Result<Vec<u8>, Error>
where
    M: Model<Inputs: Serialize>,
    O: Observer<M::Time>,
{
    simulation.check().map_err(|error| Error::new(ErrorKind::Unsavable, format!("the run has failed: {error}")))?;
    let progress = simulation.progress().map_err(unsavable::<M>)?;
    let run = Run { model, progress, pending: Pending(simulation) };
    let mut body = Provenance::of::<M>().encode();
    body.extend(checked::write(&run).map_err(unsavable::<M>)?.bytes);
    rehearse(simulation.model(), &run.progress).map_err(unsavable::<M>)?;
    Ok(body)
}

/// Resumes a copy of the model, so that a snapshot that would not load is never written over one that does.
///
/// Saving asks for `Serialize` alone, so this needs the `Deserialize` that the model turns out to have.
fn rehearse<M: Model>(model: &M, progress: &Progress) -> Result<(), String> {
    if !has_serde::<M>() {
        return Ok(());
    }
    let Any::<M>(copy) = checked::read_back(&checked::write(&Any(model))?, |Any(copy)| checked::write(&Any(copy)))?;
    Simulation::restore(copy, progress).map(drop).map_err(|reason| format!("{reason}; does serde skip a component?"))
}

pub(super) fn unsavable<M: Model>(reason: String) -> Error {
    Error::new(ErrorKind::Unsavable, format!("{} cannot be encoded: {reason}", M::DESCRIPTION.name))
}

fn unfit(model: &str, reason: &dyn Display) -> Error {
    Error::new(ErrorKind::OtherModel, format!("the snapshot does not fit this version of {model}: {reason}"))
}

/// `S` is the model, or something that deserializes as it and that `unwrap` takes it out of.
pub(super) fn decode<M, S>(mut body: &[u8], unwrap: impl FnOnce(S) -> M) -> Result<Simulation<M>, Error>
where
    M: Model<Inputs: DeserializeOwned>,
    S: DeserializeOwned,
{
    let unfit = |reason: &dyn Display| unfit(M::DESCRIPTION.name, reason);
    Provenance::accept::<M>(&mut body)?;
    let run: Run<S, IgnoredAny> = checked::decode_value(body).map_err(|reason| unfit(&reason))?;
    let mut simulation = Simulation::restore(unwrap(run.model), &run.progress)
        .map_err(|reason| unfit(&format!("{reason}; was a `Classic` added or removed?")))?;
    let mut packer = Packer::default();
    let mut pack = |entry: &[u8]| {
        let (time, inputs) = checked::take::<(M::Time, M::Inputs)>(&mut { entry })?;
        // Scheduling nothing checks the time.
        simulation.schedule(time, |_| ()).map_err(|error| format!("{error}"))?;
        time.key().filter(|_| !inputs.is_empty()).into_iter().for_each(|time| packer.add(time, &[entry]));
        Ok(())
    };
    checked::decoder(body).for_each_in("pending", &mut pack).map_err(|error| unfit(&error))?;
    let unpack = |mut entry: &[u8]| checked::take::<(M::Time, M::Inputs)>(&mut entry).expect("it was read once").1;
    simulation.schedule_packed(packer.finish(unpack)).map_err(|error| unfit(&error))?;
    Ok(simulation)
}
