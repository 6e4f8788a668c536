//! A `Box` of a model is a model.

use super::inspect::Visitor;
use super::observer::Observer;
use super::path::Path;
use super::setup::Setup;
use super::simulator::{Editable, Model, Simulator, Turn};
use super::step::{Halt, Step};
use crate::model::description::Description;
use crate::model::interface::Interface;
use crate::model::time::Key;
use alloc::boxed::Box;

impl<M: Model> Interface for Box<M> {
    crate::scheduler::simulator::wrapper_interface!(|this| Some(&**this), Box::new);
}

impl<M: Model> Model for Box<M> {
    type Run = BoxRun<M>;
}

/// Boxed like the model, so that a model can hold its own type.
pub struct BoxRun<M: Model>(Box<M::Run>);

impl<'a, M: Model> Editable<'a> for BoxRun<M> {
    type Editor = crate::Editor<'a, M>;
}

impl<M: Model> Simulator<Box<M>> for BoxRun<M> {
    const DESCRIPTION: &'static Description = M::DESCRIPTION;

    fn new() -> Self {
        Self(Box::new(M::Run::new()))
    }

    fn start(&mut self, model: &Box<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        self.0.start(model, setup)
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        self.0.inbox()
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &Box<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.0.output(model, out, path, step)
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut Box<M>,
        turn: Turn<Box<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        self.0.transition(model, turn.inner(), path, step)
    }

    fn visit(&self, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        self.0.visit(due, path, visitor);
    }

    fn edit<R>(
        &mut self,
        model: &mut Box<M>,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        self.0.edit(model, due, setup, change)
    }
}
