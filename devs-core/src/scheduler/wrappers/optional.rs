//! An `Option` of a model is a model, which may come and go during a run.

use super::named::Label;
use crate::model::adjustment::Adjustment;
use crate::model::description::Description;
use crate::model::interface::{Interface, Ports};
use crate::model::time::{Key, NEVER};
use crate::scheduler::between::edit::Editor;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::simulator::{Editable, Model, Simulator, Turn};
use crate::scheduler::hot::step::{Halt, Step};
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::{EventKind, Observer};
use crate::scheduler::watching::path::Path;
use core::fmt;
use core::ops::Deref;

impl<M: Model> Interface for Option<M> {
    crate::scheduler::hot::simulator::wrapper_interface!(|this| this.as_ref());
}

impl<M: Model> Model for Option<M> {
    type Run = OptionRun<M>;
}

/// The run state of a model that may be absent.
pub enum OptionRun<M: Model> {
    /// Input waits here to be discarded.
    Absent(M::Inputs),
    Present(M::Run),
}

impl<'a, M: Model> Editable<'a> for OptionRun<M> {
    type Editor = Optional<'a, M>;
}

/// Drops the input that has come for a model that is not there, and tells the observer.
pub(crate) fn discard<M: Model, O: Observer<M::Time>, const CLASSIC: bool>(
    inbox: &mut M::Inputs,
    turn: Turn<M>,
    path: &Path<'_>,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Result<(), Halt> {
    let name = M::DESCRIPTION.name;
    step.check_capacity(name, || None, inbox)?;
    step.messages(path, name, inbox, turn.show, |port, message| EventKind::Discarded { port, message });
    inbox.clear();
    Ok(())
}

impl<M: Model> Simulator<Option<M>> for OptionRun<M> {
    const DESCRIPTION: &'static Description = M::DESCRIPTION;

    fn new() -> Self {
        Self::Absent(M::Inputs::default())
    }

    fn start(&mut self, model: &mut Option<M>, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        setup.saved(|present| present == u64::from(model.is_some()))?;
        let Some(model) = model else { return Ok(NEVER) };
        let mut run = M::Run::new();
        let due = run.start(model, setup)?;
        *self = Self::Present(run);
        Ok(due)
    }

    fn adjust(model: &mut Option<M>, how: Adjustment<'_, M::Time>) -> bool {
        model.as_mut().is_none_or(|model| M::Run::adjust(model, how))
    }

    fn end(&mut self, model: &mut Option<M>, due: Key, setup: &Setup<'_, M::Time>) {
        if let (Self::Present(run), Some(model)) = (self, model) {
            run.end(model, due, setup);
        }
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        match (self, from) {
            (Self::Present(run), Self::Present(from)) => run.copy_mail(from),
            _ => true,
        }
    }

    #[inline(always)]
    fn label(model: &Option<M>) -> Option<&Label> {
        M::Run::label(model.as_ref()?)
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        match self {
            Self::Absent(inbox) => inbox,
            Self::Present(run) => run.inbox(),
        }
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut Option<M>,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        match (self, model) {
            (Self::Present(run), Some(model)) => run.output(model, out, path, step),
            _ => Ok(()),
        }
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut Option<M>,
        turn: Turn<Option<M>>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        match (self, model) {
            (Self::Present(run), Some(model)) => run.transition(model, turn.inner(), path, step),
            (absent, _) => discard::<M, O, CLASSIC>(absent.inbox(), turn.inner(), path, step).map(|()| NEVER),
        }
    }

    fn visit(&self, model: &Option<M>, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        visitor.word(matches!(self, Self::Present(_)).into());
        if let (Self::Present(run), Some(model)) = (self, model) {
            run.visit(model, due, path, visitor);
        }
    }

    fn edit<R>(
        &mut self,
        model: &mut Option<M>,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        change(&mut Optional { model, run: self, due, setup })
    }
}

/// An `Option` of a model that is being edited. It dereferences to the `Option`, for reading.
pub struct Optional<'a, M: Model> {
    model: &'a mut Option<M>,
    run: &'a mut OptionRun<M>,
    due: &'a mut Key,
    setup: &'a Setup<'a, M::Time>,
}

impl<M: Model> Optional<'_, M> {
    /// Puts in a model whose clock starts now, and gives back the one that was there.
    pub fn insert(&mut self, model: M) -> Option<M> {
        let old = self.take();
        let (run, due) = self.setup.admit(self.model.insert(model));
        (*self.run, *self.due) = (OptionRun::Present(run), due);
        old
    }

    /// Takes the model out of the run.
    pub fn take(&mut self) -> Option<M> {
        if let (OptionRun::Present(run), Some(model)) = (&mut *self.run, &mut *self.model) {
            self.setup.dismiss(model, run, *self.due);
        }
        // Edits come when all inboxes are empty, so no input is dropped here.
        (*self.run, *self.due) = (OptionRun::new(), NEVER);
        self.model.take()
    }

    /// Changes the model, if there is one.
    pub fn edit<R>(&mut self, change: impl FnOnce(&mut Editor<'_, M>) -> R) -> Option<R> {
        let OptionRun::Present(run) = self.run else { return None };
        Some(run.edit(self.model.as_mut()?, self.due, self.setup, change))
    }
}

impl<M: Model> Deref for Optional<'_, M> {
    type Target = Option<M>;

    fn deref(&self) -> &Option<M> {
        self.model
    }
}

impl<M: Model + fmt::Debug> fmt::Debug for Optional<'_, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.model.fmt(f)
    }
}
