//! Snapshots for the console and the command line, which take any model and learn at run time whether it has serde.

use std::path::Path;
use std::{format, vec::Vec};

use serde::de::{self, DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::{Error, ErrorKind, body, envelope, file};
use crate::{Model, Observer, Simulation};

/// Fails if a model of this type cannot be resumed, so that nobody finds out at the end of a long run.
pub(crate) fn check<M: Model>() -> Result<(), Error> {
    // Only whether there is an answer matters, not that `()` is no model.
    match M::try_deserialize(IntoDeserializer::<de::value::Error>::into_deserializer(())) {
        Some(_) => Ok(()),
        None => Err(Error::new(ErrorKind::Unsavable, lacks_serde::<M>())),
    }
}

pub(crate) fn try_save<M, O>(simulation: &Simulation<M, O>, path: impl AsRef<Path>) -> Result<(), Error>
where
    M: Model<Inputs: Serialize>,
    O: Observer<M::Time>,
{
    let body = try_encode(simulation)?;
    file::replace(path.as_ref(), |file| envelope::write(&body, file))
}

#[cfg(feature = "cli")]
pub(crate) fn try_load<M: Model<Inputs: DeserializeOwned>>(path: impl AsRef<Path>) -> Result<Simulation<M>, Error> {
    check::<M>()?;
    file::open(path.as_ref(), |file| try_decode(&envelope::read(file)?))
}

/// A snapshot without its header, to be kept in memory.
pub(crate) fn try_encode<M, O>(simulation: &Simulation<M, O>) -> Result<Vec<u8>, Error>
where
    M: Model<Inputs: Serialize>,
    O: Observer<M::Time>,
{
    check::<M>()?;
    body::encode(simulation, &Any(simulation.model()))
}

pub(crate) fn try_decode<M: Model<Inputs: DeserializeOwned>>(body: &[u8]) -> Result<Simulation<M>, Error> {
    body::decode(body, |Any(model)| model)
}

fn lacks_serde<M: Model>() -> std::string::String {
    let name = M::DESCRIPTION.name;
    format!(
        "snapshots need `#[derive(Serialize, Deserialize)]` on {name} and on all it holds; \
         if {name} is generic, also call `Program::snapshots`, or put it in a coupled model that is not"
    )
}

/// A model with the serde that it turns out to have.
pub(crate) struct Any<M>(pub(crate) M);

impl<M: Model> Serialize for Any<&M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        M::try_serialize(self.0, serializer).unwrap_or_else(|| Err(ser::Error::custom(lacks_serde::<M>())))
    }
}

impl<'de, M: Model> Deserialize<'de> for Any<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        M::try_deserialize(deserializer).unwrap_or_else(|| Err(de::Error::custom(lacks_serde::<M>()))).map(Self)
    }
}
