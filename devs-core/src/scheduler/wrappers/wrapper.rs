//! Models that only hold another model and pass everything on to it, `Box` among them.

use super::named::Label;
use crate::model::adjustment::Adjustment;
use crate::model::description::Description;
use crate::model::interface::Interface;
use crate::model::time::Key;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::hot::simulator::{Editable, Model, Simulator, Turn};
use crate::scheduler::hot::step::{Halt, Step};
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::Path;
#[cfg(feature = "alloc")]
use alloc::boxed::Box;
use core::borrow::BorrowMut;
use core::marker::PhantomData;

/// A model that holds an `M` and has its ports.
pub trait Wrapper<M: Model>: Interface<Time = M::Time, Inputs = M::Inputs, Outputs = M::Outputs> {
    /// Whether the model in it runs as Classic DEVS.
    const CLASSIC: bool = false;

    /// The description that it goes by.
    const DESCRIBED: &'static Description = M::DESCRIPTION;

    fn inner(&self) -> &M;

    fn inner_mut(&mut self) -> &mut M;

    /// The name that it, or a wrapper inside, gives the model.
    fn label(&self) -> Option<&Label> {
        None
    }

    /// Fails if the wrapper's own fields make no sense.
    fn check(&self, _: &Setup<'_, M::Time>) -> Result<(), Halt> {
        Ok(())
    }
}

/// The run state of a wrapper around an `M`, kept in an `H`.
pub struct WrapperRun<M: Model, H = <M as Model>::Run>(H, PhantomData<fn() -> M>);

/// In saved run state, this keeps a Classic run from going on in the other mode. No other word has this value.
const CLASSIC_MARK: u64 = u64::MAX;

impl<'a, M: Model, H> Editable<'a> for WrapperRun<M, H> {
    type Editor = crate::Editor<'a, M>;
}

impl<M: Model, W: Wrapper<M>, H: BorrowMut<M::Run> + From<M::Run>> Simulator<W> for WrapperRun<M, H> {
    const DESCRIPTION: &'static Description = W::DESCRIBED;

    fn new() -> Self {
        Self(M::Run::new().into(), PhantomData)
    }

    fn start(&mut self, model: &mut W, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        if W::CLASSIC {
            setup.saved(|word| word == CLASSIC_MARK)?;
        }
        if !setup.is_dormant() {
            model.check(setup)?;
        }
        let label = model.label().cloned();
        self.0.borrow_mut().start(model.inner_mut(), &setup.labelled(label.as_deref()))
    }

    fn adjust(model: &mut W, how: Adjustment<'_, M::Time>) -> bool {
        M::Run::adjust(model.inner_mut(), how)
    }

    fn end(&mut self, model: &mut W, due: Key, setup: &Setup<'_, M::Time>) {
        let label = model.label().cloned();
        self.0.borrow_mut().end(model.inner_mut(), due, &setup.labelled(label.as_deref()));
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        self.0.borrow_mut().copy_mail(from.0.borrow())
    }

    #[inline(always)]
    fn label(model: &W) -> Option<&Label> {
        model.label()
    }

    #[inline]
    fn inbox(&mut self) -> &mut M::Inputs {
        self.0.borrow_mut().inbox()
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut W,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        let (run, model) = (self.0.borrow_mut(), model.inner_mut());
        if W::CLASSIC {
            step.classic(|step| run.output(model, out, path, step))
        } else {
            run.output(model, out, path, step)
        }
    }

    #[inline]
    fn anticipate(&self, model: &W, is_inner: bool) {
        self.0.borrow().anticipate(model.inner(), is_inner);
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut W,
        turn: Turn<W>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let (run, model, turn) = (self.0.borrow_mut(), model.inner_mut(), turn.inner());
        if W::CLASSIC {
            step.classic(|step| run.transition(model, turn, path, step))
        } else {
            run.transition(model, turn, path, step)
        }
    }

    fn visit(&self, model: &W, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        if W::CLASSIC {
            visitor.word(CLASSIC_MARK);
        }
        self.0.borrow().visit(model.inner(), due, &path.labelled(model.label().map(|label| &**label)), visitor);
    }

    fn edit<R>(
        &mut self,
        model: &mut W,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let label = model.label().cloned();
        self.0.borrow_mut().edit(model.inner_mut(), due, &setup.labelled(label.as_deref()), change)
    }
}

#[cfg(feature = "alloc")]
impl<M: Model> Interface for Box<M> {
    crate::scheduler::hot::simulator::wrapper_interface!(|this| Some(&**this), Box::new);
}

#[cfg(feature = "alloc")]
impl<M: Model> Model for Box<M> {
    // Boxed like the model, so that a model can hold its own type.
    type Run = WrapperRun<M, Box<M::Run>>;
}

#[cfg(feature = "alloc")]
impl<M: Model> Wrapper<M> for Box<M> {
    #[inline]
    fn inner(&self) -> &M {
        self
    }

    #[inline]
    fn inner_mut(&mut self) -> &mut M {
        self
    }

    #[inline(always)]
    fn label(&self) -> Option<&Label> {
        M::Run::label(self)
    }
}
