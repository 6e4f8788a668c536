//! Lets a generic model be saved.
//!
//! A model's macro finds out whether it has serde where it is declared, and there a type parameter has none. This
//! wrapper is the same model in every other way, and gets serde from its own bounds.

use serde::{Deserializer, Serialize, Serializer, de::DeserializeOwned};

use crate::scheduler::wrappers::wrapper::{Wrapper, WrapperRun};
use crate::{Interface, Model};

pub(super) struct Savable<M>(pub M);

impl<M: Model + Serialize + DeserializeOwned> Interface for Savable<M> {
    type Time = M::Time;
    type Inputs = M::Inputs;
    type Outputs = M::Outputs;

    fn test_inputs(&self, add: &mut dyn FnMut(M::Time, M::Inputs)) {
        self.0.test_inputs(add);
    }

    fn try_serialize<S: Serializer>(&self, serializer: S) -> Option<Result<S::Ok, S::Error>> {
        Some(self.0.serialize(serializer))
    }

    fn try_deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Option<Result<Self, D::Error>> {
        Some(M::deserialize(deserializer).map(Self))
    }
}

impl<M: Model + Serialize + DeserializeOwned> Model for Savable<M> {
    type Run = WrapperRun<M>;
}

impl<M: Model + Serialize + DeserializeOwned> Wrapper<M> for Savable<M> {
    #[inline]
    fn inner(&self) -> &M {
        &self.0
    }

    #[inline]
    fn inner_mut(&mut self) -> &mut M {
        &mut self.0
    }
}
