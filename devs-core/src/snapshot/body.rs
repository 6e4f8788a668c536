//! What a snapshot holds: two CBOR items, which model it is of and then the run.

use std::string::{String, ToString};
use std::{format, io, vec::Vec};

use ciborium::{de, ser};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::faithful::{DEPTH_LIMIT, Faithful};
use super::{Error, ErrorKind, fingerprint};
use crate::scheduler::progress::Progress;
use crate::{Model, Observer, Simulation, Time};

#[derive(Serialize, Deserialize)]
struct Identity {
    model: String,
    time: String,
    fingerprint: u64,
}

#[derive(Serialize, Deserialize)]
struct Run<M, T, I> {
    model: M,
    progress: Progress,
    pending: Vec<(T, I)>,
}

impl Identity {
    fn of<M: Model>() -> Self {
        Self {
            model: M::DESCRIPTION.name.into(),
            time: M::Time::NAME.into(),
            fingerprint: fingerprint::of(M::DESCRIPTION),
        }
    }

    fn accept(&self, saved: &Self) -> Result<(), Error> {
        let (model, time) = (saved.model.escape_debug(), saved.time.escape_debug());
        let reason = if saved.model != self.model {
            format!("the snapshot is of {model}, not of {}", self.model)
        } else if saved.time != self.time {
            format!("the snapshot counts time in {time}, and this {model} in {}", self.time)
        } else if saved.fingerprint != self.fingerprint {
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
    let run = Run { model, progress: simulation.progress(), pending: simulation.pending().collect() };
    let mut body = Vec::new();
    ciborium::into_writer(&Identity::of::<M>(), &mut body)
        .and_then(|()| ciborium::into_writer(&Faithful::new(&run), &mut body))
        .map_err(|error| match error {
            ser::Error::Io(error) => Error::io(error),
            ser::Error::Value(reason) => {
                Error::new(ErrorKind::Unsavable, format!("{} cannot be encoded: {reason}", M::DESCRIPTION.name))
            }
        })?;
    Ok(body)
}

/// `S` is the model, or something that deserializes as it and that `unwrap` takes it out of.
pub(super) fn decode<M, S>(mut body: &[u8], unwrap: impl FnOnce(S) -> M) -> Result<Simulation<M>, Error>
where
    M: Model<Inputs: DeserializeOwned>,
    S: DeserializeOwned,
{
    let unfit = |reason: &dyn std::fmt::Display| {
        let reason = format!("the snapshot does not fit this version of {}: {reason}", M::DESCRIPTION.name);
        Error::new(ErrorKind::OtherModel, reason)
    };
    Identity::of::<M>().accept(&item(&mut body).map_err(|reason| unfit(&reason))?)?;
    let run: Run<S, M::Time, M::Inputs> = item(&mut body).map_err(|reason| unfit(&reason))?;
    let mut simulation = Simulation::restore(unwrap(run.model), &run.progress)
        .map_err(|reason| unfit(&format!("{reason}; was a `Classic` added or removed?")))?;
    for (time, pending) in run.pending {
        simulation.schedule(time, |inputs| *inputs = pending).map_err(|error| unfit(&error))?;
    }
    Ok(simulation)
}

fn item<T: DeserializeOwned>(body: &mut &[u8]) -> Result<T, String> {
    de::from_reader_with_recursion_limit(body, DEPTH_LIMIT).map_err(|error: de::Error<io::Error>| match error {
        de::Error::Io(error) => error.to_string(),
        de::Error::Syntax(_) => "it is not valid CBOR".into(),
        de::Error::Semantic(_, reason) => reason,
        de::Error::RecursionLimitExceeded => format!("it is nested more than {DEPTH_LIMIT} levels deep"),
    })
}
