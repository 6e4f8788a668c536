//! A model that exists only from one time until another.

use super::error::Cause;
use super::inspect::Visitor;
use super::observer::Observer;
use super::optional::OptionRun;
use super::path::Path;
use super::setup::Setup;
use super::simulator::{Editable, Model, Simulator, Turn};
use super::step::{Halt, Step};
use crate::model::description::Description;
use crate::model::interface::{Interface, Ports};
use crate::model::time::{Key, Keyed, NEVER};
use core::ops::Deref;

/// A model, atomic or coupled, that exists only from its birth until its end. It dereferences to the model.
///
/// Its clock starts at its birth. Input at exactly its birth is delivered, and an event that is due at exactly its
/// end does not fire. Input outside its life is discarded, and an observer sees that. Birth and end each take a step.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Lifetime<M: Interface> {
    model: M,
    birth: M::Time,
    end: M::Time,
}

impl<M: Interface> Lifetime<M> {
    /// `model`, alive from `birth` until just before `end`, which may be infinity.
    ///
    /// Both are times of the run, not delays. A model that is added after its birth starts at once.
    pub fn new(model: M, birth: M::Time, end: M::Time) -> Self {
        Self { model, birth, end }
    }
}

impl<M: Interface> Deref for Lifetime<M> {
    type Target = M;

    fn deref(&self) -> &M {
        &self.model
    }
}

impl<M: Model> Interface for Lifetime<M> {
    super::simulator::wrapper_interface!(|this| Some(&this.model));
}

impl<M: Model> Model for Lifetime<M> {
    type Run = LifetimeRun<M>;
}

pub struct LifetimeRun<M: Model> {
    inner: OptionRun<M>,
    /// The model's own deadline, while it lives.
    due: Key,
    /// `NEVER` once it is born, or if it never will be.
    birth: Key,
    end: Key,
}

impl<M: Model> LifetimeRun<M> {
    fn next(&self) -> Key {
        match self.inner {
            OptionRun::Present(_) => self.due.min(self.end),
            OptionRun::Absent(_) => self.birth,
        }
    }

    fn be_born(&mut self, model: &M, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
        self.birth = NEVER;
        self.due = self.inner.admit(model, setup)?;
        Ok(())
    }

    /// Starts or ends the model if this is the time for it. Either phase of a step may be the first to get here.
    fn age<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &M,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        if step.now == self.birth {
            step.setup(path, |setup| self.be_born(model, setup))??;
        } else if step.now == self.end {
            step.setup(path, |setup| self.inner.dismiss(setup))?;
        }
        Ok(())
    }
}

impl<'a, M: Model> Editable<'a> for LifetimeRun<M> {
    type Editor = crate::Editor<'a, M>;
}

impl<M: Model> Simulator<Lifetime<M>> for LifetimeRun<M> {
    const DESCRIPTION: &'static Description = M::DESCRIPTION;

    fn new() -> Self {
        Self { inner: OptionRun::new(), due: NEVER, birth: NEVER, end: NEVER }
    }

    fn start(&mut self, life: &Lifetime<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        let Some((birth, end)) = life.birth.key().zip(life.end.key()).filter(|(birth, end)| birth <= end) else {
            let cause = Cause::InvalidLifetime { birth: life.birth, end: life.end };
            return Err(setup.fail(M::DESCRIPTION.name, None, cause));
        };
        let lives = birth.max(setup.now) < end;
        self.end = end;
        self.birth = setup.saved_deadline()?.unwrap_or(if lives { birth } else { NEVER });
        let saved = setup.saved(|alive| alive == 0 || (alive == 1 && end >= setup.now))?;
        if saved.map_or(self.birth <= setup.now, |alive| alive == 1) {
            self.be_born(life, setup)?;
        }
        Ok(self.next())
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        self.inner.inbox()
    }

    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        life: &Lifetime<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.age(life, path, step)?;
        match &mut self.inner {
            OptionRun::Present(run) if self.due == step.now => run.output(life, out, path, step),
            _ => Ok(()),
        }
    }

    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        life: &mut Lifetime<M>,
        turn: Turn<Lifetime<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        self.age(life, path, step)?;
        let turn = Turn { due: self.due, imminent: turn.imminent && self.due == step.now, show: turn.show };
        if let OptionRun::Present(run) = &mut self.inner {
            if turn.imminent || !run.inbox().is_empty() {
                self.due = run.transition(&mut life.model, turn, path, step)?;
            }
        } else {
            self.inner.discard(turn, path, step)?;
        }
        Ok(self.next())
    }

    fn visit(&self, _: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.word(self.birth);
        self.inner.visit(self.due, path, visitor);
    }

    fn edit<R>(
        &mut self,
        life: &mut Lifetime<M>,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let result = if let OptionRun::Present(run) = &mut self.inner {
            run.edit(&mut life.model, &mut self.due, setup, change)
        } else {
            // An editor needs a run state, so a model that is not alive gets one for the while.
            let setup = setup.unobserved();
            let (mut run, mut due) = setup.admit(&life.model);
            run.edit(&mut life.model, &mut due, &setup, change)
        };
        *due = self.next();
        result
    }
}
