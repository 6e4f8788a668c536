//! Snapshots for the console and the command line, which take any model and learn at run time whether it has serde.

use std::{path::Path, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};

use super::probed::{Any, has_serde, lacks_serde};
use super::{Error, ErrorKind, body, file};
use crate::{Model, Observer, Simulation};

/// Fails if a model of this type cannot be resumed, so that nobody finds out at the end of a long run.
pub(crate) fn check<M: Model>() -> Result<(), Error> {
    if has_serde::<M>() { Ok(()) } else { Err(Error::new(ErrorKind::Unsavable, lacks_serde::<M>())) }
}

pub(crate) fn try_save<M, O>(simulation: &Simulation<M, O>, path: impl AsRef<Path>) -> Result<(), Error>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
{
    let body = try_encode(simulation)?;
    for (_, inputs) in simulation.pending() {
        crate::cbor::checked::encode_value(&*inputs).map_err(body::unsavable::<M>)?;
    }
    file::replace(path.as_ref(), Ok(body))
}

/// What [`try_decode`] takes, out of a file.
#[cfg(feature = "cli")]
pub(crate) fn read_body(path: &Path) -> Result<Vec<u8>, Error> {
    file::open(path, |mut file| super::envelope::read(&mut file))
}

/// A snapshot without its header, to be kept in memory.
pub(crate) fn try_encode<M, O>(simulation: &Simulation<M, O>) -> Result<Vec<u8>, Error>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    O: Observer<M::Time>,
{
    check::<M>()?;
    body::encode(simulation, &Any(simulation.model()))
}

pub(crate) fn try_decode<M: Model<Inputs: DeserializeOwned>>(body: &[u8]) -> Result<Simulation<M>, Error> {
    body::decode(body, |Any(model)| model)
}
