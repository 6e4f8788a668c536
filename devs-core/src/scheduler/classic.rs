//! Classic DEVS: the wrapper that makes one imminent model fire at a time.

use super::inspect::Visitor;
use super::observer::Observer;
use super::path::Path;
use super::setup::Setup;
use super::simulator::{Editable, Model, Simulator, Turn};
use super::step::{Halt, Step};
use crate::model::description::Description;
use crate::model::interface::Interface;
use crate::model::time::Key;
use core::ops::Deref;

/// Runs the model in it, to any depth, as Classic DEVS: in each step one imminent atomic model fires.
///
/// Each coupled model chooses among its imminent components with its `select` function, or else takes the one that
/// is declared first. The others keep their deadlines, and input that reaches them meanwhile is an external
/// transition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Classic<M>(pub M);

impl<M> Deref for Classic<M> {
    type Target = M;

    fn deref(&self) -> &M {
        &self.0
    }
}

impl<M: Model> Interface for Classic<M> {
    crate::scheduler::simulator::wrapper_interface!(|this| Some(&this.0), Classic);
}

impl<M: Model> Model for Classic<M> {
    type Run = ClassicRun<M>;
}

/// In saved run state, this keeps a run from going on in the other mode. No other word has this value.
const MARK: u64 = u64::MAX;

pub struct ClassicRun<M: Model>(M::Run);

impl<'a, M: Model> Editable<'a> for ClassicRun<M> {
    type Editor = crate::Editor<'a, M>;
}

impl<M: Model> Simulator<Classic<M>> for ClassicRun<M> {
    const DESCRIPTION: &'static Description = M::DESCRIPTION;

    fn new() -> Self {
        Self(M::Run::new())
    }

    fn start(&mut self, model: &Classic<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        setup.saved(|word| word == MARK)?;
        self.0.start(model, setup)
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        self.0.inbox()
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &Classic<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.0.output(model, out, path, &mut step.classic())
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut Classic<M>,
        turn: Turn<Classic<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        self.0.transition(&mut model.0, turn.inner(), path, &mut step.classic())
    }

    fn visit(&self, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.word(MARK);
        self.0.visit(due, path, visitor);
    }

    fn edit<R>(
        &mut self,
        model: &mut Classic<M>,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        self.0.edit(&mut model.0, due, setup, change)
    }
}
