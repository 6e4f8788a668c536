//! A model with the serde that its macro found, where no bound asks for any.

use std::{format, string::String};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::Model;

pub(super) fn has_serde<M: Model>() -> bool {
    // Only whether there is an answer matters, not that no bytes are no model.
    M::try_deserialize(&mut crate::cbor::checked::decoder(&[])).is_some()
}

pub(super) fn lacks_serde<M: Model>() -> String {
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
