//! The run state of an enum whose variants are models.
//!
//! It is a coupled model of which one component is there. That lets every tool show it, and takes the room of the
//! largest variant only.

use crate::model::adjustment::Adjustment;
use crate::model::description::{self, Description};
use crate::model::interface::{Interface, Ports};
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER};
use crate::scheduler::between::edit::Marks;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::component::{AnySlot, Slot};
use crate::scheduler::hot::simulator::{Editable, Model, Simulator, Turn};
use crate::scheduler::hot::single::Single;
use crate::scheduler::hot::step::{Field, Halt, Outbox, Step};
use crate::scheduler::watching::inspect::{Status, Visitor};
use crate::scheduler::watching::observer::{EventKind, Observer};
use crate::scheduler::watching::path::Path;

/// What `#[one_of]` writes: a `match` on the variant for each job.
///
/// From `start` on, the variant of `Runs` is that of the model. No edit can change which that is.
pub trait OneOf: Interface {
    /// The name of the enum.
    const NAME: &'static str;
    /// The variants.
    const COMPONENTS: &'static [description::Component];
    /// How the enum's ports are joined to theirs.
    const COUPLINGS: &'static [description::Coupling];
    /// An enum with a [`Variant`] for each.
    type Runs: for<'a> Editable<'a>;

    /// A run state for the model's variant, which has not started.
    fn runs(&self) -> Self::Runs;

    /// The variant's slot.
    fn slot(runs: &Self::Runs) -> &dyn AnySlot<Self::Time>;

    /// As [`Slot::start`].
    fn start(&mut self, runs: &mut Self::Runs, setup: &Setup<'_, Self::Time>) -> Result<(), Halt>;

    /// As [`Slot::end`].
    fn end(&mut self, runs: &mut Self::Runs, setup: &Setup<'_, Self::Time>);

    /// As `Simulator::adjust`.
    fn __adjust(&mut self, how: Adjustment<'_, Self::Time>) -> bool;

    /// As [`Slot::visit`].
    fn visit(&self, runs: &Self::Runs, path: &Path<'_>, visitor: &mut dyn Visitor<Self::Time>);

    /// As [`Slot::copy_mail`].
    #[cfg(feature = "alloc")]
    fn copy_mail(runs: &mut Self::Runs, from: &Self::Runs) -> bool;

    /// Has the variant give its output, and passes that on.
    fn output<O: Observer<Self::Time>, const CLASSIC: bool>(
        &mut self,
        runs: &mut Self::Runs,
        out: &mut Self::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<(), Halt>;

    /// Passes input on, and has the variant make its transition. What it has no port for stays in `inbox`.
    fn transition<O: Observer<Self::Time>, const CLASSIC: bool>(
        &mut self,
        runs: &mut Self::Runs,
        inbox: &mut Self::Inputs,
        path: &Path<'_>,
        step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<Key, Halt>;

    /// The editor.
    fn editor<'a>(
        &'a mut self,
        runs: &'a mut Self::Runs,
        marks: &'a Marks,
        setup: &'a Setup<'a, Self::Time>,
    ) -> <Self::Runs as Editable<'a>>::Editor;
}

/// For the arm of a `match` in which a model and its run state are of different variants.
#[cold]
pub fn other_variant() -> ! {
    unreachable!("a run state has the variant of its model")
}

/// The run state of one variant.
pub struct Variant<M: Model> {
    /// Its slot.
    pub slot: Single<M>,
    outbox: M::Outputs,
}

impl<M: Model> Default for Variant<M> {
    fn default() -> Self {
        Self { slot: Single::new(), outbox: M::Outputs::default() }
    }
}

impl<M: Model> Variant<M> {
    /// Where its input goes.
    #[inline(always)]
    pub fn inbox(&mut self) -> &mut M::Inputs {
        self.slot.open()
    }

    /// Its output. Being the only component, it is imminent whenever the enum is, and always the one selected.
    #[inline(always)]
    pub fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        show: Show<M::Outputs>,
        field: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<&mut M::Outputs, Halt> {
        if CLASSIC {
            self.slot.select(0);
        }
        self.slot.output(model, 0, Outbox { bags: &mut self.outbox, show }, field, step)?;
        Ok(&mut self.outbox)
    }
}

/// The run state of a model that `#[one_of]` declares.
pub struct OneOfRun<M: OneOf> {
    inbox: M::Inputs,
    /// `None` until the model starts, since only the model says which variant it is.
    runs: Option<M::Runs>,
}

impl<'a, M: OneOf> Editable<'a> for OneOfRun<M> {
    type Editor = <M::Runs as Editable<'a>>::Editor;
}

impl<M: OneOf> Simulator<M> for OneOfRun<M> {
    const DESCRIPTION: &'static Description = &Description {
        name: M::NAME,
        inputs: M::Inputs::PORTS,
        outputs: M::Outputs::PORTS,
        components: M::COMPONENTS,
        couplings: M::COUPLINGS,
        is_one_of: true,
        ..Description::EMPTY
    };

    fn new() -> Self {
        Self { inbox: M::Inputs::default(), runs: None }
    }

    fn start(&mut self, model: &mut M, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        let runs = self.runs.insert(M::runs(model));
        M::start(model, runs, setup)?;
        Ok(M::slot(runs).next())
    }

    fn adjust(model: &mut M, how: Adjustment<'_, M::Time>) -> bool {
        model.__adjust(how)
    }

    fn end(&mut self, model: &mut M, _: Key, setup: &Setup<'_, M::Time>) {
        self.runs.iter_mut().for_each(|runs| M::end(model, runs, setup));
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        self.runs.iter_mut().zip(&from.runs).all(|(runs, from)| M::copy_mail(runs, from))
    }

    #[inline(always)]
    fn inbox(&mut self) -> &mut M::Inputs {
        &mut self.inbox
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        self.runs.as_mut().map_or(Ok(()), |runs| M::output(model, runs, out, path, step))
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        turn: Turn<M>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let Some(runs) = &mut self.runs else { return Ok(NEVER) };
        step.check_capacity(M::NAME, || None, &self.inbox)?;
        let due = M::transition(model, runs, &mut self.inbox, path, step)?;
        step.messages(path, M::NAME, &self.inbox, turn.show, |port, message| EventKind::Discarded { port, message });
        self.inbox.clear();
        Ok(due)
    }

    fn visit(&self, model: &M, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        if visitor.model(path, Status::new(Self::DESCRIPTION, None, due)) {
            self.runs.iter().for_each(|runs| M::visit(model, runs, path, visitor));
        }
    }

    fn edit<R>(
        &mut self,
        model: &mut M,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let runs = self.runs.get_or_insert_with(|| M::runs(model));
        let result = change(&mut M::editor(model, runs, &Marks::default(), setup));
        *due = M::slot(runs).next();
        result
    }
}
