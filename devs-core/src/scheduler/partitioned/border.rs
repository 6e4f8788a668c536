//! What `coupled!` calls in a model with a `#[partitioned]` list, wherever a partition must act otherwise than the whole.

use super::list::Partitioned;
use super::share::note;
use super::slot::Shard;
use crate::model::interface::Ports;
use crate::model::time::{Key, NEVER, Time};
use crate::scheduler::between::setup::Setup;
use crate::scheduler::delays::mail::{Envelope, Mail, Stamp};
use crate::scheduler::delays::post::arrival;
use crate::scheduler::hot::component::{Component, Slot, TimeOf};
use crate::scheduler::hot::coupled::{Coupled, CoupledRun};
use crate::scheduler::hot::simulator::Model;
use crate::scheduler::hot::step::{Field, Halt, Step};
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::inspect::Visitor;
use crate::scheduler::watching::observer::Observer;
use alloc::vec::Vec;

/// A coupled model with a `#[partitioned]` list. Only `coupled!` implements it.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be run in partitions",
    note = "the top-level model itself needs a field `#[partitioned(lookahead = ...)] members: Partitioned<Member>`",
    note = "it cannot be wrapped: `Classic` fires one model at a time in the whole run, which partitions cannot share"
)]
pub trait PartitionedModel: Coupled + Model<Run = CoupledRun<Self>> + 'static {
    /// The type of the list's members.
    type Member: Model<Time = Self::Time>;

    /// The list's number among the components.
    #[doc(hidden)]
    const LIST: usize;

    #[doc(hidden)]
    fn partitioned_list(&self) -> &Partitioned<Self::Member>;

    #[doc(hidden)]
    fn declared_lookahead(&self) -> Self::Time;

    #[doc(hidden)]
    fn open_partition<'a>(&'a mut self, parts: &'a mut Self::Parts) -> Opened<'a, Self>;

    /// Shows each delay to `customs`.
    #[doc(hidden)]
    fn declare_mail(parts: &mut Self::Parts, customs: &mut impl Customs);

    /// [Retires](retire) each component but the list.
    #[doc(hidden)]
    fn retire_others(&mut self, parts: &mut Self::Parts, setup: &Setup<'_, Self::Time>);
}

/// The list of a model, and what runs it.
pub struct Opened<'a, M: PartitionedModel> {
    /// The list.
    pub list: &'a mut Partitioned<M::Member>,
    /// Its slot.
    pub shard: &'a mut Shard<M::Member>,
    /// The border.
    pub border: &'a mut Border<M::Time, M::Outputs>,
}

/// The messages of one delay that are for other partitions.
pub type Leaving<L> = Vec<(Envelope, L)>;

/// Looks at the messages of each delay, whatever their type.
pub trait Customs {
    /// Sees one delay.
    fn inspect<L: Send + 'static, const CAPACITY: usize>(
        &mut self,
        delay: usize,
        mail: &mut Mail<L, CAPACITY>,
        leaving: &mut Leaving<L>,
    );
}

/// What a step leaves for the driver of its partition. `P` is the model's outputs.
pub struct Border<T: Time, P> {
    /// Whether there is a driver. Without one, outputs and errors go their ordinary way.
    pub(super) is_driven: bool,
    /// Worked out when it is first needed after an edit.
    lookahead: Option<T>,
    /// How many steps the run had made when this was set up.
    pub(super) first_step: u64,
    /// How many messages have set out to or from a member.
    pub(super) messages: u64,
    /// The outputs, sender by sender. Their stamps put those of all partitions into the order of one bag.
    pub(super) outputs: Vec<(Stamp, P)>,
    /// The component whose output has failed.
    pub(super) blamed: Option<usize>,
    /// The error of a member's transition.
    pub(super) spared: Option<Error<T>>,
}

impl<T: Time, P> Default for Border<T, P> {
    fn default() -> Self {
        let outputs = Vec::new();
        Self { is_driven: false, lookahead: None, first_step: 0, messages: 0, outputs, blamed: None, spared: None }
    }
}

impl<T: Time, P: Ports> Border<T, P> {
    /// Comes before the components start.
    pub fn start(
        &mut self,
        model: &'static str,
        lookahead: impl FnOnce() -> T,
        setup: &Setup<'_, T>,
    ) -> Result<(), Halt> {
        self.first_step = setup.steps;
        match (!setup.is_dormant()).then(lookahead) {
            Some(lookahead) if !is_lookahead(lookahead) => {
                Err(setup.fail(model, None, Cause::InvalidLookahead(lookahead)))
            }
            _ => Ok(()),
        }
    }

    /// An edit may change the lookahead.
    #[inline]
    pub fn forget_lookahead(&mut self) {
        self.lookahead = None;
    }

    /// When a message to or from a member arrives, which is never now.
    #[inline(always)]
    pub fn arrival<M: Coupled<Time = T>, O: Observer<T>, const CLASSIC: bool>(
        &mut self,
        delay: usize,
        length: T,
        lookahead: impl FnOnce() -> T,
        step: &mut Step<'_, T, O, CLASSIC>,
    ) -> Result<Option<Key>, Halt> {
        let lookahead = *self.lookahead.get_or_insert_with(lookahead);
        self.messages += 1;
        match arrival::<M, O, CLASSIC>(delay, length, step)? {
            Some(due) if length >= lookahead => Ok(Some(due)),
            _ => {
                let coupling = M::COUPLINGS[M::DELAYS[delay].coupling].text;
                Err(step.fail(M::NAME, None, Cause::ShortDelay { coupling, delay: length, lookahead }))
            }
        }
    }

    /// Takes what one member of a component has just sent to the model's outputs.
    #[inline(always)]
    pub fn collect_sent(&mut self, out: &mut P, now: Key, component: usize, member: usize) {
        if self.is_driven && !out.is_empty() {
            let stamp = Stamp { due: now, sent: now, sender: Stamp::sender(component, member), serial: 0 };
            self.outputs.push((stamp, core::mem::take(out)));
        }
    }

    /// Takes the message that has just arrived at the model's outputs.
    #[inline(always)]
    pub fn collect_arrived(&mut self, out: &mut P, envelope: Option<Envelope>) {
        if let Some(Envelope { stamp, .. }) = envelope.filter(|_| self.is_driven) {
            self.outputs.push((stamp, core::mem::take(out)));
        }
    }

    /// Notes whose output has failed, if one has.
    #[inline(always)]
    pub fn blame(&mut self, component: usize, outcome: Result<(), Halt>) -> Result<(), Halt> {
        outcome.inspect_err(|_| self.blamed = Some(component))
    }

    /// Lets the step go on after a member's transition has failed. Whether the other components make theirs must not
    /// depend on whether that member is on their partition.
    #[inline(always)]
    pub fn spare<O: Observer<T>, const CLASSIC: bool>(
        &mut self,
        outcome: Result<Key, Halt>,
        step: &mut Step<'_, T, O, CLASSIC>,
    ) -> Result<Key, Halt> {
        if outcome.is_err() && self.is_driven {
            self.spared = step.fault.take();
            return Ok(NEVER);
        }
        outcome
    }
}

pub(super) fn is_lookahead<T: Time>(lookahead: T) -> bool {
    lookahead > T::ZERO
}

/// Notes which component has failed to start, if it has.
pub fn started(component: usize, outcome: Result<(), Halt>) -> Result<(), Halt> {
    outcome.inspect_err(|_| note(|notes| notes.failed_component = Some(component)))
}

/// Whether the partition that has `list` runs the other components.
pub fn leads<M>(list: &Partitioned<M>) -> bool {
    list.share().part == 0
}

/// Starts a component other than the list, which only the leader runs.
pub fn start_other<C: Component>(
    leads: bool,
    slot: &mut C::Slot,
    component: &mut C,
    name: &'static str,
    setup: &Setup<'_, TimeOf<C>>,
) -> Result<(), Halt> {
    if leads {
        setup.saved(|_| true)?;
        slot.start(component, name, setup)
    } else {
        retire(slot, component, name, setup);
        pass_frame(setup)
    }
}

/// Gives a component a run state that never fires.
pub fn retire<C: Component>(slot: &mut C::Slot, component: &mut C, name: &'static str, setup: &Setup<'_, TimeOf<C>>) {
    *slot = C::Slot::new();
    // A dormant start cannot fail.
    let _ = slot.start(component, name, &setup.dormant());
}

/// Shows a component other than the list to `visitor`, on the leader.
pub fn visit_other<C: Component>(
    leads: bool,
    slot: &C::Slot,
    component: &C,
    Field { parent, name }: Field<'_>,
    visitor: &mut dyn Visitor<TimeOf<C>>,
) {
    framed(visitor, |visitor| {
        if leads {
            slot.visit(component, name, parent, visitor);
        }
    });
}

/// Puts their number before the words of `visit`, so that a partition can pass over what is not its own.
pub(super) fn framed<T: Time>(visitor: &mut dyn Visitor<T>, visit: impl FnOnce(&mut dyn Visitor<T>)) {
    let at = visitor.words().map(|words| {
        words.push(0);
        words.len()
    });
    visit(visitor);
    if let Some((at, words)) = at.zip(visitor.words()) {
        words[at - 1] = (words.len() - at) as u64;
    }
}

pub(super) fn pass_frame<T: Time>(setup: &Setup<'_, T>) -> Result<(), Halt> {
    (0..setup.saved(|_| true)?.unwrap_or(0)).try_for_each(|_| setup.saved(|_| true).map(drop))
}
