//! The run state of a coupled model: passes each phase of a step on to the components.

use super::component::{AnySlot, Component, InputsOf, Labelled, Slot};
use super::layout::OutOfRange;
use super::queue::{EventQueue, keep_in_place};
use super::select::{Candidate, Imminent, select};
use super::simulator::{Editable, Simulator, Turn};
use super::step::{Halt, Step};
use super::store::Store;
use super::table::{Table, TableUse, components_read};
use crate::model::adjustment::Adjustment;
use crate::model::description::{self, Description};
use crate::model::interface::{Interface, Ports};
use crate::model::probe::show_declared;
use crate::model::time::{Key, NEVER};
use crate::scheduler::between::edit::Marks;
use crate::scheduler::between::setup::Setup;
use crate::scheduler::delays::mail::AnyMail;
use crate::scheduler::delays::post::{DelayUse, Post};
use crate::scheduler::watching::error::Cause;
use crate::scheduler::watching::inspect::{Status, Visitor};
use crate::scheduler::watching::links::End;
use crate::scheduler::watching::observer::{EventKind, Observer};
use crate::scheduler::watching::path::Path;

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
    /// The couplings that have a table.
    const TABLES: &'static [TableUse];
    /// The couplings that have a delay.
    const DELAYS: &'static [DelayUse];
    /// The slot and an outbox for each component, and the mail of each delay.
    type Parts: for<'a> Editable<'a>;
    /// The ports declared with `change(...)`.
    type Changes: Ports;
    /// `Inline<{ roster_len(components) }>`.
    type Roster: Store;
    /// `Inline<{ TABLES.len() }>`.
    type Tables: Store;
    /// `Inline<1>` if there is a delay, and else `Inline<0>`.
    type Post: Store;

    /// Parts that have not started.
    fn parts() -> Self::Parts;

    /// The slot of one component.
    fn slot(parts: &Self::Parts, component: usize) -> Option<&dyn AnySlot<Self::Time>>;

    /// The slot of one component.
    fn slot_mut(parts: &mut Self::Parts, component: usize) -> Option<&mut dyn AnySlot<Self::Time>>;

    /// Starts the components.
    fn start(&mut self, parts: &mut Self::Parts, setup: &Setup<'_, Self::Time>) -> Result<(), Halt>;

    /// Ends the lives of the components.
    fn end(&mut self, parts: &mut Self::Parts, setup: &Setup<'_, Self::Time>);

    /// As `Simulator::adjust`.
    fn __adjust(&mut self, how: Adjustment<'_, Self::Time>) -> bool;

    /// Shows the components to `visitor`.
    fn visit(&self, parts: &Self::Parts, path: &Path<'_>, visitor: &mut dyn Visitor<Self::Time>);

    /// As `Simulator::copy_mail`, for the delays and the components.
    #[cfg(feature = "alloc")]
    fn copy_mail(parts: &mut Self::Parts, from: &Self::Parts) -> bool;

    /// One member of a component for its path, and its own name.
    fn member(&self, parts: &Self::Parts, component: usize, number: usize) -> Labelled<'_>;

    /// Runs the loops of the couplings, and gives `link` each one's number and its two ends. That says whether to go on
    /// with the coupling. Without `ALL`, it runs only those that have an index which nothing else checks.
    fn walk_links<const ALL: bool>(&self, parts: &Self::Parts, link: &mut impl FnMut(usize, End, End) -> bool);

    /// Runs the loops of one table.
    #[cfg(feature = "alloc")]
    fn fill_table(
        &self,
        _parts: &Self::Parts,
        _table: usize,
        _rows: &mut super::table::Rows,
        _setup: &Setup<'_, Self::Time>,
    ) -> Result<(), Halt> {
        Ok(())
    }

    /// The messages under way on one delay.
    #[inline(always)]
    fn mail(_parts: &Self::Parts, _delay: usize) -> Option<&dyn AnyMail> {
        None
    }

    /// The messages under way on one delay.
    fn mail_mut(_parts: &mut Self::Parts, _delay: usize) -> Option<&mut dyn AnyMail> {
        None
    }

    /// Delivers the first message of one delay.
    fn arrive<O: Observer<Self::Time>, const CLASSIC: bool>(
        &self,
        _network: &mut Network<Self>,
        _delay: usize,
        _out: &mut Self::Outputs,
        _path: &Path<'_>,
        _step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        Ok(())
    }

    /// As `Slot::prepare`, for each component.
    fn prepare(parts: &mut Self::Parts);

    /// As `Slot::gather`, for each component.
    fn gather<const CLASSIC: bool>(&self, parts: &mut Self::Parts, now: Key);

    /// Has one component give its output, and routes it.
    fn route_output<O: Observer<Self::Time>, const CLASSIC: bool>(
        &mut self,
        network: &mut Network<Self>,
        component: usize,
        out: &mut Self::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, Self::Time, O, CLASSIC>,
    ) -> Result<(), Halt>;

    /// As `Simulator::anticipate`, for each component.
    fn anticipate(&self, parts: &Self::Parts, is_inner: bool);

    /// Routes the coupled model's own input.
    fn route_input<O: Observer<Self::Time>, const CLASSIC: bool>(
        &self,
        network: &mut Network<Self>,
        inbox: &mut Self::Inputs,
        path: &Path<'_>,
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
    /// The coupling tables.
    pub tables: <M::Tables as Store>::Of<Table>,
    /// What the delays share, if there are any.
    pub post: <M::Post as Store>::Of<Post>,
}

/// The event queue over the components of `M`, if it has many.
pub struct Roster<M: Coupled>(pub(crate) EventQueue<M::Roster>);

impl<M: Coupled> Roster<M> {
    pub(crate) const IN_USE: bool = M::COMPONENTS.len() > FEW;

    /// The inbox of the member `number` of a component, which `check_receiver` has found, for a message.
    #[inline(always)]
    pub fn deliver<'a, C: Component, const CLASSIC: bool>(
        &mut self,
        component: usize,
        slot: &'a mut C::Slot,
        members: &C,
        number: usize,
        now: Key,
    ) -> &'a mut InputsOf<C> {
        if Self::IN_USE && !slot.is_woken() {
            self.0.wake(component);
            slot.gather::<CLASSIC>(members, now);
        }
        slot.deliver(members, number)
    }

    /// The number of members of a component that fire. A few components are all gathered when the step starts, and
    /// each of many only when it is first needed.
    #[inline(always)]
    pub fn fired<C: Component, const CLASSIC: bool>(&self, slot: &mut C::Slot, members: &C, now: Key) -> usize {
        if Self::IN_USE {
            slot.gather::<CLASSIC>(members, now);
        }
        slot.fired::<CLASSIC>(now)
    }
}

#[inline(always)]
pub(crate) fn out_of_range<M: Coupled>(coupling: usize, OutOfRange { index, len }: OutOfRange) -> Cause<M::Time> {
    Cause::IndexOutOfRange { coupling: M::COUPLINGS[coupling].text, index, len }
}

/// The number of the member that a message goes to. It may be past the last, which its delivery finds out.
#[inline(always)]
pub fn locate<M: Coupled, C: Component, O: Observer<M::Time>, const CLASSIC: bool>(
    slot: &C::Slot,
    index: C::Index,
    coupling: usize,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Result<usize, Halt> {
    slot.number(index).map_err(|fault| step.fail(M::NAME, None, out_of_range::<M>(coupling, fault)))
}

/// Fails if the member `number`, to which `coupling` carries a message, is not there.
#[inline(always)]
pub fn check_receiver<M: Coupled, C: Component, O: Observer<M::Time>, const CLASSIC: bool>(
    slot: &C::Slot,
    number: usize,
    coupling: usize,
    step: &mut Step<'_, M::Time, O, CLASSIC>,
) -> Result<(), Halt> {
    if number < slot.count() {
        return Ok(());
    }
    Err(step.fail(M::NAME, None, out_of_range::<M>(coupling, OutOfRange { index: number, len: slot.count() })))
}

/// The member at `index`, as an end of a link.
#[inline]
pub fn find<C: Component>(slot: &C::Slot, index: C::Index) -> End {
    let (index, len) = (slot.number(index)?, slot.count());
    if index < len { Ok(Some(index)) } else { Err(OutOfRange { index, len }) }
}

/// The sender and any fixed receiver of a link, at set-up. Fails if one of them is not there.
#[inline]
pub fn check_link<M: Coupled>(
    coupling: usize,
    from: End,
    to: End,
    setup: &Setup<'_, M::Time>,
) -> Result<(usize, Option<usize>), Halt> {
    let ends = from.and_then(|from| Ok((from.unwrap_or(0), to?)));
    ends.map_err(|fault| setup.fail(M::NAME, None, out_of_range::<M>(coupling, fault)))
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
    pub(crate) network: Network<M>,
}

impl<'a, M: Coupled> Editable<'a> for CoupledRun<M> {
    type Editor = <M::Parts as Editable<'a>>::Editor;
}

impl<M: Coupled> Simulator<M> for CoupledRun<M> {
    const DESCRIPTION: &'static Description = &Description {
        name: M::NAME,
        inputs: M::Inputs::PORTS,
        outputs: M::Outputs::PORTS,
        watched: M::WATCHED,
        components: M::COMPONENTS,
        changes: M::Changes::PORTS,
        couplings: M::COUPLINGS,
        ..Description::EMPTY
    };

    #[inline]
    fn new() -> Self {
        let network = Network {
            parts: M::parts(),
            changes: M::Changes::default(),
            roster: Roster(EventQueue::new()),
            tables: M::Tables::blank(Default::default),
            post: M::Post::blank(|| Post::EMPTY),
        };
        Self { inbox: M::Inputs::default(), network }
    }

    fn start(&mut self, model: &mut M, setup: &Setup<'_, M::Time>) -> Result<Key, Halt> {
        model.start(&mut self.network.parts, setup)?;
        // A run may have lost a member that a coupling names, and be sound as long as no message goes there.
        if !setup.is_restoring() && !setup.is_dormant() {
            let mut is_sound = true;
            model.walk_links::<false>(&self.network.parts, &mut |coupling, from, to| {
                is_sound &= check_link::<M>(coupling, from, to, setup).is_ok();
                is_sound
            });
            is_sound.then_some(()).ok_or(Halt)?;
        }
        #[cfg(feature = "alloc")]
        if !setup.is_dormant() {
            self.network.start_tables(model, setup)?;
            if setup.is_restoring() && !M::DELAYS.is_empty() {
                self.network.restore_post(setup)?;
            }
        }
        self.network.roster.0.grow(roster_len(M::COMPONENTS.len()));
        setup.tell_values(model, M::NAME);
        self.network.tell_links(model, setup);
        Ok(self.reschedule(setup.now))
    }

    fn adjust(model: &mut M, how: Adjustment<'_, M::Time>) -> bool {
        model.__adjust(how)
    }

    fn end(&mut self, model: &mut M, _: Key, setup: &Setup<'_, M::Time>) {
        model.end(&mut self.network.parts, setup);
    }

    #[cfg(feature = "alloc")]
    fn copy_mail(&mut self, from: &Self) -> bool {
        M::copy_mail(&mut self.network.parts, &from.network.parts)
    }

    #[inline(always)]
    fn inbox(&mut self) -> &mut M::Inputs {
        &mut self.inbox
    }

    #[inline(always)]
    fn prepare(&mut self) {
        if !Roster::<M>::IN_USE {
            M::prepare(&mut self.network.parts);
        }
    }

    #[inline]
    fn output<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        out: &mut M::Outputs,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<(), Halt> {
        // A birth or an end changes a component in this phase.
        let before = step.watches::<M>().then(|| model.read_watched());
        let network = &mut self.network;
        let has_arrivals = !M::DELAYS.is_empty() && network.next_arrival() == step.now;
        // Selecting comes before any delivery, which must know whether its receiver fires.
        if CLASSIC
            && (!has_arrivals || slots::<M>(&network.parts).any(|slot| slot.next() == step.now))
            && select(model, network, step.now).is_none()
        {
            return Err(step.fail(M::NAME, None, Cause::NothingSelected));
        }
        if Roster::<M>::IN_USE {
            network.roster.0.gather::<CLASSIC>(step.now);
        } else {
            model.gather::<CLASSIC>(&mut network.parts, step.now);
        }
        if has_arrivals {
            network.deliver_arrivals(model, out, path, step)?;
        }
        if Roster::<M>::IN_USE {
            for turn in 0..network.roster.0.fired() {
                if turn > 0 {
                    keep_in_place(network);
                }
                let component = network.roster.0.imminent(turn);
                model.route_output(network, component, out, path, step)?;
            }
        } else {
            unrolled!(M, |component| model.route_output(network, component, out, path, step)?);
        }
        step.tell_changes(model, M::NAME, before, path);
        Ok(())
    }

    #[inline]
    fn anticipate(&self, model: &M, is_inner: bool) {
        if !Roster::<M>::IN_USE {
            model.anticipate(&self.network.parts, is_inner);
        }
    }

    #[inline]
    fn transition<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        _: Turn<M>,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let before = step.watches::<M>().then(|| model.read_watched());
        if !self.inbox.is_empty() {
            step.check_capacity(M::NAME, || None, &self.inbox)?;
            model.route_input(&mut self.network, &mut self.inbox, path, step)?;
            self.inbox.clear();
        }
        let Network { parts, roster, .. } = &mut self.network;
        let (now, mut due, mut restructured) = (step.now, NEVER, 0);
        if Roster::<M>::IN_USE {
            roster.0.advance::<CLASSIC>(now, true, drop, |active| {
                Self::pass_on(model, parts, active.member, &mut restructured, path, step)
            })?;
            due = roster.0.next(now);
        } else {
            unrolled!(M, |component| {
                let next = Self::pass_on(model, parts, component, &mut restructured, path, step)?;
                due = if component == 0 { next } else { due.min(next) };
            });
        }
        if !self.network.changes.is_empty() || restructured & Self::READ != 0 {
            due = self.change(model, restructured, path, step)?;
        } else if !M::DELAYS.is_empty() {
            due = due.min(self.network.next_arrival());
        }
        step.tell_changes(model, M::NAME, before, path);
        Ok(due)
    }

    fn visit(&self, model: &M, due: Key, path: &Path<'_>, visitor: &mut dyn Visitor<M::Time>) {
        let enters = visitor.model(path, Status::new(Self::DESCRIPTION, None, due));
        crate::scheduler::watching::watch::visit(model, M::NAME, path, visitor);
        if enters {
            model.visit(&self.network.parts, path, visitor);
            #[cfg(feature = "alloc")]
            self.network.visit_tables(visitor);
            self.network.with_wiring(model, path, |wiring| visitor.links(path, M::NAME, wiring));
            self.network.visit_post(model, path, visitor);
        }
    }

    fn edit<R>(
        &mut self,
        model: &mut M,
        due: &mut Key,
        setup: &Setup<'_, M::Time>,
        change: impl FnOnce(&mut <Self as Editable<'_>>::Editor) -> R,
    ) -> R {
        let (marks, before) = (Marks::default(), setup.watches::<M>().then(|| model.read_watched()));
        let result = change(&mut model.editor(&mut self.network.parts, &marks, setup));
        *due = self.follow(model, &marks, setup);
        setup.tell_changes(model, M::NAME, before.filter(|_| !setup.is_dormant()));
        result
    }
}

impl<M: Coupled> CoupledRun<M> {
    /// The components that a table may read, and whose changes of structure it must so follow.
    const READ: u64 = if cfg!(feature = "alloc") { components_read(M::TABLES, M::COMPONENTS.len()) } else { 0 };

    /// Has one component make its transitions, and sets its bit in `restructured` if that changes a structure.
    #[inline(always)]
    fn pass_on<O: Observer<M::Time>, const CLASSIC: bool>(
        model: &mut M,
        parts: &mut M::Parts,
        component: usize,
        restructured: &mut u64,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let before = Self::READ != 0 && core::mem::take(&mut step.restructured);
        let due = model.transition(parts, component, path, step);
        if Self::READ != 0 {
            *restructured |= u64::from(step.restructured) << (component % 64);
            step.restructured |= before;
        }
        due
    }

    /// Runs the model's own rules for changing its structure, and follows those and the components that are `restructured`.
    #[inline(never)]
    fn change<O: Observer<M::Time>, const CLASSIC: bool>(
        &mut self,
        model: &mut M,
        restructured: u64,
        path: &Path<'_>,
        step: &mut Step<'_, M::Time, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        let (changes, marks) = (&self.network.changes, &Marks::of(restructured));
        step.restructured = true;
        step.check_capacity(M::NAME, || None, changes)?;
        step.messages(path, M::NAME, changes, show_declared, |port, message| EventKind::Input { port, message });
        step.setup(path, |setup| {
            M::change(&mut model.editor(&mut self.network.parts, marks, setup), &mut self.network.changes);
            self.follow(model, marks, setup)
        })
    }

    /// Brings the tables, the mail and the event queue up to date after an edit. Gives the deadline.
    fn follow(&mut self, model: &M, marks: &Marks, setup: &Setup<'_, M::Time>) -> Key {
        #[cfg(feature = "alloc")]
        if !setup.is_dormant() {
            self.network.readdress(marks);
            // A fault stays in `setup`, where the caller finds it.
            let _ = self.network.update_tables(model, marks, setup);
        }
        let _ = marks;
        self.network.tell_links(model, setup);
        self.reschedule(setup.now)
    }

    /// Reads every component's deadline afresh, and gives the model's own.
    fn reschedule(&mut self, now: Key) -> Key {
        let Network { parts, roster, .. } = &mut self.network;
        if Roster::<M>::IN_USE {
            let deadlines = slots::<M>(parts).map(AnySlot::next);
            roster.0.settled(now).refill(|keys| keys.iter_mut().zip(deadlines).for_each(|(key, due)| *key = due));
        }
        slots::<M>(&self.network.parts).map(AnySlot::next).fold(self.network.next_arrival(), Key::min)
    }
}

fn slots<M: Coupled>(parts: &M::Parts) -> impl Iterator<Item = &dyn AnySlot<M::Time>> {
    (0..).map_while(|component| M::slot(parts, component))
}
