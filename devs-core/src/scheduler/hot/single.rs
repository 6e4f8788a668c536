//! The slot of a component that is one model.

use super::component::{AnySlot, Slot};
use super::layout::OutOfRange;
use super::simulator::{Model, Simulator, Turn};
use super::step::{Field, Halt, Outbox, Place, Step};
use crate::model::interface::Ports;
use crate::model::probe::Show;
use crate::model::time::{Key, NEVER};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::Observer;
use crate::scheduler::watching::path::{Member, Path};

/// The slot of a component that is one model.
pub struct Single<M: Model> {
    pub(crate) run: M::Run,
    pub(crate) due: Key,
    /// Classic mode: whether it fires in this step.
    selected: bool,
    /// Whether it has input, if it has too many ports to ask each. False between steps.
    woken: bool,
}

impl<M: Model> Single<M> {
    const HAS_MANY_PORTS: bool = M::Inputs::PORTS.len() > 2;

    /// The inbox, for a message that is about to come.
    #[inline(always)]
    pub(crate) fn open(&mut self) -> &mut M::Inputs {
        if Self::HAS_MANY_PORTS {
            self.woken = true;
        }
        self.run.inbox()
    }

    #[inline(always)]
    fn fires<const CLASSIC: bool>(&self, now: Key) -> bool {
        if CLASSIC { self.selected } else { self.due == now }
    }
}

impl<M: Model> AnySlot<M::Time> for Single<M> {
    #[inline]
    fn next(&self) -> Key {
        self.due
    }

    #[inline]
    fn count(&self) -> usize {
        1
    }

    #[inline]
    fn candidate(&self, now: Key, from: usize) -> Option<usize> {
        (from == 0 && self.due == now).then_some(0)
    }

    #[inline]
    fn select(&mut self, _: usize) {
        self.selected = true;
    }
}

impl<M: Model> Slot<M> for Single<M> {
    #[inline]
    fn new() -> Self {
        Self { run: M::Run::new(), due: NEVER, selected: false, woken: false }
    }

    fn start(&mut self, model: &mut M, name: &'static str, parent: &Setup<'_, M::Time>) -> Result<(), Halt> {
        self.due = self.run.start(model, &parent.child(name, Member::Only))?;
        Ok(())
    }

    fn end(&mut self, model: &mut M, name: &'static str, parent: &Setup<'_, M::Time>) {
        self.run.end(model, self.due, &parent.child(name, Member::Only));
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        self.run.copy_mail(&from.run)
    }

    fn visit(&self, model: &M, name: &'static str, parent: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        self.run.visit(model, self.due, &parent.child(name, Member::Only), visitor);
    }

    #[inline(always)]
    fn index(&self, _: usize) {}

    #[inline(always)]
    fn number(&self, (): ()) -> Result<usize, OutOfRange> {
        Ok(0)
    }

    fn member(&self, _: usize) -> Member {
        Member::Only
    }

    /// A store for each port, which saves the tests of whether a message is its bag's first, and often of whether
    /// there is one.
    #[inline(always)]
    fn prepare(&mut self) {
        if const { !Self::HAS_MANY_PORTS && M::DESCRIPTION.components.is_empty() } {
            self.run.inbox().clear();
        }
    }

    #[inline(always)]
    fn fired<const CLASSIC: bool>(&self, now: Key) -> usize {
        self.fires::<CLASSIC>(now).into()
    }

    #[inline(always)]
    fn anticipate(&self, model: &M, is_inner: bool) {
        self.run.anticipate(model, is_inner);
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        _: usize,
        out: Outbox<'_, M::Outputs>,
        Field { parent, name }: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<usize, Halt> {
        step.output(model, &mut self.run, out, Place { parent, name, member: || Member::Only })?;
        Ok(0)
    }

    #[inline(always)]
    fn is_woken(&mut self) -> bool {
        if Self::HAS_MANY_PORTS { self.woken } else { !self.run.inbox().is_empty() }
    }

    #[inline(always)]
    fn deliver(&mut self, _: &M, _: usize) -> &mut M::Inputs {
        self.open()
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        show: Show<M::Inputs>,
        Field { parent, name }: Field<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let imminent = self.fires::<CLASSIC>(step.now);
        if imminent || self.is_woken() {
            let turn = Turn { due: self.due, imminent, show };
            self.due = step.transition(model, &mut self.run, turn, Place { parent, name, member: || Member::Only })?;
            if CLASSIC {
                self.selected = false;
            }
            if Self::HAS_MANY_PORTS {
                self.woken = false;
            }
        }
        Ok(self.due)
    }
}
