//! Lets a generic model be saved.
//!
//! A model's macro finds out whether it has serde where it is declared, and there a type parameter has none. This
//! wrapper is the same model in every other way, and gets serde from its own bounds.

use serde::{Deserializer, Serialize, Serializer, de::DeserializeOwned};

use crate::{
    Editor, Interface, Model, Observer, Path,
    description::Description,
    model::time::Key,
    scheduler::{
        inspect::Visitor,
        setup::Setup,
        simulator::{Editable, Simulator, Turn},
        step::{Halt, Step},
    },
};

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
    type Run = SavableRun<M>;
}

pub(super) struct SavableRun<M: Model>(M::Run);

impl<'a, M: Model> Editable<'a> for SavableRun<M> {
    type Editor = Editor<'a, M>;
}

impl<M: Model + Serialize + DeserializeOwned> Simulator<Savable<M>> for SavableRun<M> {
    const DESCRIPTION: &'static Description = M::DESCRIPTION;

    fn new() -> Self {
        Self(M::Run::new())
    }

    fn start(&mut self, model: &Savable<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        self.0.start(&model.0, setup)
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        self.0.inbox()
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &Savable<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.0.output(&model.0, out, path, step)
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut Savable<M>,
        turn: Turn<Savable<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        self.0.transition(&mut model.0, turn.inner(), path, step)
    }

    fn visit(&self, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        self.0.visit(due, path, visitor);
    }

    fn edit<R>(
        &mut self,
        model: &mut Savable<M>,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        self.0.edit(&mut model.0, due, setup, change)
    }
}
