//! The run state of a coupled model: passes each phase of a step on to the components.

use super::component::{AnySlot, Component, InputsOf, Slot};
use super::edit::Marks;
use super::error::Cause;
use super::inspect::{Status, Visitor};
use super::observer::{EventKind, Observer};
use super::path::Path;
use super::queue::Queue;
use super::select::{Candidate, Imminent, select};
use super::setup::Setup;
use super::simulator::{Editable, Simulator, Turn};
use super::step::{Halt, Step};
use super::store::Store;
use crate::model::description::{self, Description};
use crate::model::interface::{Interface, Ports};
use crate::model::probe::show_declared;
use crate::model::time::{Key, NEVER};

/// Up to this many components compare their deadlines inline. More share an event queue.
const FEW: usize = 8;

/// The length of the event queue of a coupled model with so many components.
#[must_use]
pub const fn roster_len(components: usize) -> usize {
    if components > FEW { components } else { 0 }
}

/// What `coupled!` writes: the couplings, and access to the components by number.
pub trait Coupled: Interface {
    /// The name of the struct.
    const NAME: &'static str;
    /// The components.
    const COMPONENTS: &'static [description::Component];
    /// The couplings.
    const COUPLINGS: &'static [description::Coupling];
    /// The slot and an outbox for each component, and the coupling tables.
    type Parts: for<'a> Editable<'a>;
    /// The ports declared with `change(...)`.
    type Changes: Ports;
    /// `Inline<{ roster_len(components) }>`.
    type Roster: Store;

    /// Parts that have not started.
    fn parts() -> Self::Parts;

    /// The slot of one component.
    fn slot(parts: &Self::Parts, component: usize) -> Option<&dyn AnySlot<Self::Time>>;

    /// The slot of one component.
    fn slot_mut(parts: &mut Self::Parts, component: usize) -> Option<&mut dyn AnySlot<Self::Time>>;

    /// Starts one component.
    fn start(&self, parts: &mut Self::Parts, component: usize, setup: &Setup<'_, Self::Time>) -> Result<(), Halt>;

    /// Checks the indexes of the couplings that have no table.
    fn check_couplings(&self, setup: &Setup<'_, Self::Time>) -> Result<(), Halt>;

    /// Builds the coupling tables that `marks` affect.
    fn build_tables(&self, parts: &mut Self::Parts, marks: &Marks, setup: &Setup<'_, Self::Time>) -> Result<(), Halt>;

    /// Has one component give its output, and routes it.
    fn route_output<O: Observer<Self::Time>, const CLASSIC: bool>(
        &self,
        network: &mut Network<Self>,
        component: usize,
        out: &mut Self::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<(), Halt>;

    /// Routes the coupled model's own input.
    fn route_input<O: Observer<Self::Time>, const CLASSIC: bool>(
        &self,
        network: &mut Network<Self>,
        inbox: &mut Self::Inputs,
        step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<(), Halt>;

    /// Has one component make its transitions. Gives its earliest deadline.
    fn transition<O: Observer<Self::Time>, const CLASSIC: bool>(
        &mut self,
        parts: &mut Self::Parts,
        component: usize,
        path: &Path<'_>,
        step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<Key, Halt>;

    /// Classic mode: which of the imminent components fires.
    fn select(&self, mut imminent: Imminent<'_>) -> Option<Candidate> {
        imminent.next()
    }

    /// The editor.
    fn editor<'a>(
        &'a mut self,
        parts: &'a mut Self::Parts,
        marks: &'a Marks,
        setup: &'a Setup<'a, Self::Time>,
    ) -> <Self::Parts as Editable<'a>>::Editor;

    /// Hands each message in `changes` to its rule.
    fn change(editor: &mut <Self::Parts as Editable<'_>>::Editor, changes: &mut Self::Changes);
}

/// All that a message can be routed to, but for the coupled model's own outputs.
pub struct Network<M: Coupled> {
    /// The components.
    pub parts: M::Parts,
    /// Messages for the rules that change the structure.
    pub changes: M::Changes,
    /// Which components take part in a step.
    pub roster: Roster<M>,
}

/// The event queue over the components of `M`, if it has many.
pub struct Roster<M: Coupled>(pub(super) Queue<M::Roster>);

impl<M: Coupled> Roster<M> {
    pub(super) const IN_USE: bool = M::COMPONENTS.len() > FEW;

    /// The inbox of the member at `index` of a component, for a message that comes by a coupling.
    #[inline(always)]
    pub fn deliver<'a, C: Component, O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        slot: &'a mut C::Slot,
        index: C::Index,
        (component, coupling): (usize, usize),
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<&'a mut InputsOf<C>, Halt> {
        if Self::IN_USE && !slot.is_woken() {
            self.0.wake::<CLASSIC>(component, step.now);
        }
        match slot.deliver::<CLASSIC>(index, step.now) {
            Ok(inbox) => Ok(inbox),
            Err((index, len)) => Err(step.fail(M::NAME, None, out_of_range::<M>(coupling, index, len))),
        }
    }
}

#[inline(always)]
fn out_of_range<M: Coupled>(coupling: usize, index: usize, len: usize) -> Cause<M::Time> {
    Cause::IndexOutOfRange { coupling: M::COUPLINGS[coupling].text, index, len }
}

/// Gives `index` back if `component` has such a member.
#[inline]
pub fn check_index<M: Coupled, C: Component<Index = usize>>(
    component: &C,
    index: usize,
    coupling: usize,
    setup: &Setup<'_, M::Time>,
) -> Result<usize, Halt> {
    let len = component.members().len();
    if index < len { Ok(index) } else { Err(setup.fail(M::NAME, None, out_of_range::<M>(coupling, index, len))) }
}

/// Runs `$body` for each of a few components, written out so that `$component` is a constant.
macro_rules! unrolled {
    ($model:ty, |$component:ident| $body:expr) => {
        unrolled!($model, $component, $body, 0 1 2 3 4 5 6 7)
    };
    ($model:ty, $component:ident, $body:expr, $($number:literal)*) => {$(
        if const { $number < <$model>::COMPONENTS.len() } {
            let $component: usize = $number;
            $body;
        }
    )*};
}

/// The run state of a coupled model.
pub struct CoupledRun<M: Coupled> {
    inbox: M::Inputs,
    network: Network<M>,
}

impl<'a, M: Coupled> Editable<'a> for CoupledRun<M> {
    type Editor = <M::Parts as Editable<'a>>::Editor;
}

impl<M: Coupled> Simulator<M> for CoupledRun<M> {
    const DESCRIPTION: &'static Description = &Description {
        name: M::NAME,
        inputs: M::Inputs::PORTS,
        outputs: M::Outputs::PORTS,
        components: M::COMPONENTS,
        changes: M::Changes::PORTS,
        couplings: M::COUPLINGS,
        ..Description::EMPTY
    };

    #[inline]
    fn new() -> Self {
        let network = Network { parts: M::parts(), changes: M::Changes::default(), roster: Roster(Queue::new()) };
        Self { inbox: M::Inputs::default(), network }
    }

    fn start(&mut self, model: &M, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        for component in 0..M::COMPONENTS.len() {
            model.start(&mut self.network.parts, component, setup)?;
        }
        // A run may have lost a member that a coupling names, and be sound as long as no message goes there.
        if !setup.is_restoring() {
            model.check_couplings(setup)?;
        }
        model.build_tables(&mut self.network.parts, &Marks::everything(), setup)?;
        self.network.roster.0.grow(roster_len(M::COMPONENTS.len()));
        Ok(self.reschedule(setup.now))
    }

    #[inline(always)]
    fn inbox(&mut self) -> &mut M::Inputs {
        &mut self.inbox
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &M,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        let network = &mut self.network;
        if CLASSIC && select(model, network, step.now).is_none() {
            return Err(step.fail(M::NAME, None, Cause::NothingSelected));
        }
        if Roster::<M>::IN_USE {
            for turn in 0..network.roster.0.gather::<CLASSIC>(step.now) {
                let component = network.roster.0.imminent(turn);
                model.route_output(network, component, out, path, step)?;
            }
        } else {
            unrolled!(M, |component| model.route_output(network, component, out, path, step)?);
        }
        Ok(())
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        _: Turn<M>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        if !self.inbox.is_empty() {
            step.check_capacity(M::NAME, || None, &self.inbox)?;
            model.route_input(&mut self.network, &mut self.inbox, step)?;
            self.inbox.clear();
        }
        let Network { parts, changes, roster } = &mut self.network;
        let (now, mut due) = (step.now, NEVER);
        if Roster::<M>::IN_USE {
            roster.0.advance::<CLASSIC>(now, |component, _, _| model.transition(parts, component, path, step))?;
            due = roster.0.next(now);
        } else {
            unrolled!(M, |component| {
                let next = model.transition(parts, component, path, step)?;
                due = if component == 0 { next } else { due.min(next) };
            });
        }
        if changes.is_empty() { Ok(due) } else { self.change(model, path, step) }
    }

    fn visit(&self, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        if visitor.model(path, Status::new(Self::DESCRIPTION, None, due)) {
            for (slot, component) in slots::<M>(&self.network.parts).zip(M::COMPONENTS) {
                slot.visit(component.name, path, visitor);
            }
        }
    }

    fn edit<R>(
        &mut self,
        model: &mut M,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let result = edit(model, &mut self.network.parts, setup, change);
        *due = self.reschedule(setup.now);
        result
    }
}

impl<M: Coupled> CoupledRun<M> {
    /// Runs the model's own rules for changing its structure.
    #[inline(never)]
    fn change<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let Network { parts, changes, .. } = &mut self.network;
        step.check_capacity(M::NAME, || None, changes)?;
        step.messages(path, M::NAME, changes, show_declared, |port, message| EventKind::Input { port, message });
        step.setup(path, |setup| edit(model, parts, setup, |editor| M::change(editor, changes)))?;
        Ok(self.reschedule(step.now))
    }

    /// Reads every component's deadline afresh, and gives the earliest.
    fn reschedule(&mut self, now: Key) -> Key {
        let Network { parts, roster, .. } = &mut self.network;
        if Roster::<M>::IN_USE {
            let deadlines = slots::<M>(parts).map(AnySlot::next);
            roster.0.settled(now).refill(|keys| keys.iter_mut().zip(deadlines).for_each(|(key, due)| *key = due));
        }
        slots::<M>(parts).map(AnySlot::next).min().unwrap_or(NEVER)
    }
}

fn slots<M: Coupled>(parts: &M::Parts) -> impl Iterator<Item = &dyn AnySlot<M::Time>> {
    (0..).map_while(|component| M::slot(parts, component))
}

fn edit<M: Coupled, R>(
    model: &mut M,
    parts: &mut M::Parts,
    setup: &Setup<'_, M::Time>,
    change: impl FnOnce(&mut <M::Parts as Editable<'_>>::Editor) -> R,
) -> R {
    let marks = Marks::default();
    let result = change(&mut model.editor(parts, &marks, setup));
    // A fault stays in `setup`, where the caller finds it.
    let _ = model.build_tables(parts, &marks, setup);
    result
}
