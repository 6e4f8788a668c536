//! A model that exists only from one time until another.

use super::named::Label;
use super::optional::discard;
use crate::model::adjustment::Adjustment;
use crate::model::description::Description;
use crate::model::interface::{Interface, Ports};
use crate::model::time::{Key, Keyed, NEVER};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::simulator::{Editable, Model, Simulator, Turn};
use crate::scheduler::hot::step::{Halt, Step};
use crate::scheduler::watching::error::Cause;
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::Path;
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
    crate::scheduler::hot::simulator::wrapper_interface!(|this| Some(&this.model));
}

impl<M: Model> Model for Lifetime<M> {
    type Run = LifetimeRun<M>;
}

pub struct LifetimeRun<M: Model> {
    /// Outside the model's life this only collects the input that is to be discarded.
    run: M::Run,
    phase: Phase,
    /// The model's own deadline, while it lives.
    due: Key,
    /// `NEVER` once it is born, or if it never will be.
    birth: Key,
    end: Key,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    /// The model is not alive, and its run state is new.
    Blank,
    /// The model is not alive, and an edit has given the run state its shape. That is kept for the next edit.
    Dormant,
    Alive,
}

impl<M: Model> LifetimeRun<M> {
    fn next(&self) -> Key {
        if self.phase == Phase::Alive { self.due.min(self.end) } else { self.birth }
    }

    /// Replaces the run state, and keeps the input that has come in this step.
    fn renew(&mut self, phase: Phase) {
        let mut old = core::mem::replace(&mut self.run, M::Run::new());
        self.run.inbox().append(old.inbox());
        self.phase = phase;
    }

    fn be_born(&mut self, model: &mut M, setup: &Setup<'_, M::Time>) -> Result<(), Halt> {
        // Starting may replace the inbox, as in an `Option`.
        let mut input = core::mem::take(self.run.inbox());
        self.renew(Phase::Alive);
        (self.birth, self.due) = (NEVER, self.run.start(model, setup)?);
        self.run.inbox().append(&mut input);
        Ok(())
    }

    /// Starts or ends the model if this is the time for it. Either phase of a step may be the first to get here.
    #[inline]
    fn age<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        if step.now == self.birth {
            step.setup(path, |setup| self.be_born(model, setup))??;
        } else if step.now == self.end && self.phase == Phase::Alive {
            step.setup(path, |setup| setup.dismiss(model, &mut self.run, self.due))?;
            self.renew(Phase::Blank);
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
        Self { run: M::Run::new(), phase: Phase::Blank, due: NEVER, birth: NEVER, end: NEVER }
    }

    fn start(&mut self, life: &mut Lifetime<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        if setup.is_dormant() {
            return Ok(NEVER);
        }
        let Some((birth, end)) = life.birth.key().zip(life.end.key()).filter(|(birth, end)| birth <= end) else {
            let cause = Cause::InvalidLifetime { birth: life.birth, end: life.end };
            return Err(setup.fail(M::DESCRIPTION.name, None, cause));
        };
        let lives = birth.max(setup.now) < end;
        self.end = end;
        self.birth = setup.saved_deadline()?.unwrap_or(if lives { birth } else { NEVER });
        let saved = setup.saved(|alive| alive == 0 || (alive == 1 && end >= setup.now))?;
        if saved.map_or(self.birth <= setup.now, |alive| alive == 1) {
            self.be_born(&mut life.model, setup)?;
        }
        Ok(self.next())
    }

    fn adjust(model: &mut Lifetime<M>, how: Adjustment<'_, M::Time>) -> bool {
        M::Run::adjust(&mut model.model, how)
    }

    fn end(&mut self, life: &mut Lifetime<M>, _: Key, setup: &Setup<'_, M::Time>) {
        if self.phase == Phase::Alive {
            self.run.end(&mut life.model, self.due, setup);
        }
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        self.phase != Phase::Alive || self.run.copy_mail(&from.run)
    }

    #[inline(always)]
    fn label(life: &Lifetime<M>) -> Option<&Label> {
        M::Run::label(life)
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        self.run.inbox()
    }

    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        life: &mut Lifetime<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.age(&mut life.model, path, step)?;
        if self.phase == Phase::Alive && self.due == step.now {
            self.run.output(&mut life.model, out, path, step)?;
        }
        Ok(())
    }

    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        life: &mut Lifetime<M>,
        turn: Turn<Lifetime<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        self.age(&mut life.model, path, step)?;
        let turn = Turn { due: self.due, imminent: turn.imminent && self.due == step.now, show: turn.show };
        if self.phase != Phase::Alive {
            discard::<M, O, CLASSIC>(self.run.inbox(), turn, path, step)?;
        } else if turn.imminent || !self.run.inbox().is_empty() {
            self.due = self.run.transition(&mut life.model, turn, path, step)?;
        }
        Ok(self.next())
    }

    fn visit(&self, life: &Lifetime<M>, _: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.word(self.birth);
        visitor.word((self.phase == Phase::Alive).into());
        if self.phase == Phase::Alive {
            self.run.visit(life, self.due, path, visitor);
        }
    }

    fn edit<R>(
        &mut self,
        life: &mut Lifetime<M>,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let setup = if self.phase == Phase::Alive { *setup } else { setup.dormant() };
        if self.phase == Phase::Blank {
            (self.run, self.due) = setup.admit(&mut life.model);
            self.phase = Phase::Dormant;
        }
        let result = self.run.edit(&mut life.model, &mut self.due, &setup, change);
        *due = self.next();
        result
    }
}
