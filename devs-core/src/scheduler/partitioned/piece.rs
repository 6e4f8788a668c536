//! What a driver does to the simulation of one partition: cut it free, ship and land its mail, and join it to the others.

use super::border::{Customs, Leaving, Opened, PartitionedModel, is_lookahead};
use super::share::{Holding, Share};
use super::slot::Shard;
use crate::model::text::Text;
#[cfg(feature = "cli")]
use crate::model::time::Keyed;
use crate::model::time::{Key, NEVER};
use crate::scheduler::delays::mail::{Envelope, Mail, Stamp};
use crate::scheduler::delays::post::Post;
use crate::scheduler::hot::simulation::Simulation;
use crate::scheduler::hot::step::Step;
use crate::scheduler::watching::error::{Cause, Error};
use crate::scheduler::watching::path::{Path, Segment};
use alloc::{boxed::Box, collections::BTreeMap, format, string::String, vec::Vec};
use core::any::Any;

/// Things on their way to another partition.
pub(crate) enum Cargo {
    /// For one in this process. The messages of a delay are a [`Leaving`].
    Moved(Box<dyn Any + Send>),
    /// For one on another rank.
    Encoded(Vec<u8>),
}

/// Where in a step a run has failed. Of two in one step, the lesser is the one that is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
pub(crate) enum Site {
    /// Before the step: at set-up, or in a zero-time loop.
    Before { component: usize, member: usize },
    /// In an output, or on its couplings.
    Output { component: usize, member: usize },
    /// In the routing of input, or a transition of a component other than the list.
    Others,
    /// In a transition of this member.
    Member(usize),
    /// In a panic, or between steps.
    Unknown,
}

/// The work of one partition so far.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub(crate) steps: u64,
    pub(crate) events: u64,
    pub(crate) messages: u64,
}

impl<M: PartitionedModel> Simulation<M> {
    #[inline(always)]
    fn opened(&mut self) -> Opened<'_, M> {
        self.model.open_partition(&mut self.run.network.parts)
    }

    /// Makes a run that has just been set up into that of its partition alone. Gives the lookahead.
    pub(crate) fn cut_free(&mut self) -> Result<M::Time, Error<M::Time>> {
        const STEPPED: &str =
            "the function that sets up a partition has run it; it may only build, load, edit and schedule";
        self.check()?;
        let lookahead = self.model.declared_lookahead();
        if !is_lookahead(lookahead) {
            return Err(self.refusal(Cause::InvalidLookahead(lookahead)));
        } else if self.steps != self.opened().border.first_step {
            return Err(self.refusal(Cause::Failed(STEPPED)));
        }
        self.opened().border.is_driven = true;
        let holding = self.model.partitioned_list().holding.clone();
        let Self { model, run, .. } = self;
        if holding.share.part != 0 {
            // An edit may have started something in them.
            let _ = Step::<_, _, false>::new(self.now, 0, &mut (), &mut None)
                .setup(&Path::ROOT, |setup| model.retire_others(&mut run.network.parts, setup));
        }
        // A snapshot has the messages of all.
        let mut sieve = Sieve::<M> { holding: &holding, next: NEVER, model: core::marker::PhantomData };
        M::declare_mail(&mut run.network.parts, &mut sieve);
        run.network.post.as_mut().iter_mut().for_each(|post| post.next = sieve.next);
        self.edit(|_| lookahead)
    }

    #[inline(always)]
    pub(crate) fn next_key(&self) -> Key {
        self.due.min(self.agenda.next)
    }

    pub(crate) fn counts(&mut self) -> Counts {
        let (steps, Opened { shard, border, .. }) = (self.steps, self.opened());
        Counts { steps: steps - border.first_step, events: shard.events, messages: border.messages }
    }

    /// Whether the last step has left outputs or an error at the border.
    #[inline(always)]
    pub(crate) fn has_news(&mut self) -> bool {
        let border = self.opened().border;
        !border.outputs.is_empty() || border.spared.is_some()
    }

    pub(crate) fn take_outputs(&mut self) -> impl Iterator<Item = (Stamp, M::Outputs)> {
        self.opened().border.outputs.drain(..)
    }

    /// The error of the last step, if it has one, and its site.
    pub(crate) fn take_error(&mut self) -> Option<(Site, Error<M::Time>)> {
        let (fault, Opened { shard, border, .. }) = (self.fault.clone(), self.opened());
        let Some(mut error) = fault else { return Some((Site::Member(shard.at_hand), border.spared.take()?)) };
        let site = match (border.blamed, error.cause()) {
            (Some(component), _) => {
                Site::Output { component, member: if component == M::LIST { shard.at_hand } else { 0 } }
            }
            (None, Cause::ZeroTimeLoop { .. }) => {
                // It would list the models of this partition alone.
                error.involve(Text::default());
                let (first, _) = Segment::split(error.path());
                let component = M::COMPONENTS.iter().position(|it| it.name == first.name()).unwrap_or(usize::MAX);
                Site::Before { component, member: first.subscripts().find_map(|it| it.parse().ok()).unwrap_or(0) }
            }
            (None, _) => Site::Others,
        };
        Some((site, error))
    }

    /// Hands the messages for other partitions to `port`, one cargo for each delay and partition that has any.
    pub(crate) fn ship(&mut self, port: &mut dyn Port) -> Shipped {
        let holding = &self.model.partitioned_list().holding;
        let shipped = Shipped { earliest: NEVER, count: 0, unsendable: None };
        let mut shipper = Shipper::<M> { holding, port, shipped, model: core::marker::PhantomData };
        M::declare_mail(&mut self.run.network.parts, &mut shipper);
        shipper.shipped
    }

    /// Puts the messages of one delay that another partition has shipped under way here.
    pub(crate) fn land(&mut self, delay: usize, cargo: Cargo) {
        let network = &mut self.run.network;
        let post = &mut network.post.as_mut()[0];
        M::declare_mail(&mut network.parts, &mut Lander { delay, cargo: Some(cargo), post });
        self.due = self.due.min(post.next);
    }

    /// Moves the clock on to `now`, before which nothing is left to happen.
    pub(crate) fn catch_up(&mut self, now: Key) {
        if now > self.now {
            (self.now, self.guard.steps) = (now, 0);
        }
    }

    /// Has the leader's run show the clock and the steps of all partitions, and the time of the next in any. It can then only be read.
    #[cfg(feature = "cli")]
    pub(crate) fn stand_for_all(&mut self, now: M::Time, steps: u64, next: Key) {
        (self.now, self.steps, self.due) = (now.bits(), self.opened().border.first_step + steps, next);
    }

    /// Makes the leader's run the whole, from the `others` in order. All have ended at one time, and none has failed.
    pub(crate) fn join(&mut self, others: Vec<Self>, steps: u64) {
        let (now, share, len) = (self.now, self.opened().list.share().clone(), self.opened().list.len());
        self.opened().border.is_driven = false;
        self.steps = self.opened().border.first_step + steps;
        self.opened().border.first_step = self.steps;
        if others.is_empty() {
            return;
        }
        let (mut models, mut runs) = (Vec::new(), Vec::new());
        let mut take_members = |simulation: &mut Self| {
            let Opened { list, shard, .. } = simulation.opened();
            models.push(core::mem::take(&mut list.held));
            runs.push(shard.take_runs());
        };
        take_members(self);
        for mut other in others {
            take_members(&mut other);
            self.guard.steps = self.guard.steps.max(other.guard.steps).min(self.steps);
            let mut all = Emptier(Vec::new());
            M::declare_mail(&mut other.run.network.parts, &mut all);
            drop(other);
            all.0.into_iter().enumerate().for_each(|(delay, cargo)| self.land(delay, cargo));
        }
        let Opened { list, shard, .. } = self.opened();
        (list.held, list.holding) = (share.interleave(len, models), Holding::new(Share::WHOLE, len));
        *shard = Shard::of_runs(share.interleave(len, runs), now);
        // This reads the deadlines afresh, and cannot fail.
        let _ = self.edit(|_| ());
    }
}

/// The partition that a message on `delay` goes to.
#[inline]
fn addressee<M: PartitionedModel>(holding: &Holding, delay: usize, envelope: &Envelope) -> usize {
    let is_for_member = M::DELAYS[delay].destination == Some(M::LIST);
    if is_for_member { holding.share.owner(envelope.receiver as usize, holding.len) } else { 0 }
}

/// Drops the messages that are for other partitions.
struct Sieve<'a, M> {
    holding: &'a Holding,
    /// The earliest arrival of those that stay.
    next: Key,
    model: core::marker::PhantomData<M>,
}

impl<M: PartitionedModel> Customs for Sieve<'_, M> {
    fn inspect<L, const CAPACITY: usize>(&mut self, delay: usize, mail: &mut Mail<L, CAPACITY>, _: &mut Leaving<L>) {
        for (envelope, letter) in mail.parcels.take_all() {
            if addressee::<M>(self.holding, delay, &envelope) == self.holding.share.part {
                self.next = self.next.min(envelope.stamp.due);
                mail.parcels.push(envelope, letter);
            }
        }
    }
}

/// Takes what a partition ships.
pub(crate) trait Port {
    /// Whether the partition `to` is in this process.
    fn is_near(&self, to: usize) -> bool;

    fn load(&mut self, to: usize, delay: usize, cargo: Cargo);
}

pub(crate) struct Shipped {
    /// The time of the first arrival.
    pub(crate) earliest: Key,
    pub(crate) count: u64,
    /// Why a message could not be encoded.
    pub(crate) unsendable: Option<String>,
}

struct Shipper<'a, M> {
    holding: &'a Holding,
    port: &'a mut dyn Port,
    shipped: Shipped,
    model: core::marker::PhantomData<M>,
}

/// Between ranks a message is so many words, and then its CBOR: the four of its stamp, its receiver and its length.
const HEAD: usize = 6;

impl<M: PartitionedModel> Customs for Shipper<'_, M> {
    fn inspect<L: Send + 'static, const CAPACITY: usize>(
        &mut self,
        delay: usize,
        mail: &mut Mail<L, CAPACITY>,
        leaving: &mut Leaving<L>,
    ) {
        let mut sorted: BTreeMap<usize, Leaving<L>> = BTreeMap::new();
        self.shipped.count += leaving.len() as u64;
        for (envelope, letter) in leaving.drain(..) {
            self.shipped.earliest = self.shipped.earliest.min(envelope.stamp.due);
            sorted.entry(addressee::<M>(self.holding, delay, &envelope)).or_default().push((envelope, letter));
        }
        for (to, letters) in sorted {
            if self.port.is_near(to) {
                self.port.load(to, delay, Cargo::Moved(Box::new(letters)));
                continue;
            }
            let mut bytes = Vec::new();
            for (Envelope { stamp, receiver, .. }, letter) in letters {
                match (mail.codec.encode)(&letter)
                    .unwrap_or_else(|| Err(crate::scheduler::delays::post::NO_SERDE.into()))
                {
                    Ok(message) => {
                        let head: [u64; HEAD] =
                            [stamp.due, stamp.sent, stamp.sender, stamp.serial, receiver.into(), message.len() as u64];
                        bytes.extend_from_slice(head.map(u64::to_le_bytes).as_flattened());
                        bytes.extend_from_slice(&message);
                    }
                    Err(why) => {
                        let coupling = M::COUPLINGS[M::DELAYS[delay].coupling].text;
                        self.shipped.unsendable =
                            Some(format!("a message on `{coupling}` cannot go to another rank: {why}"));
                        return;
                    }
                }
            }
            self.port.load(to, delay, Cargo::Encoded(bytes));
        }
    }
}

struct Lander<'a> {
    delay: usize,
    cargo: Option<Cargo>,
    post: &'a mut Post,
}

impl Customs for Lander<'_> {
    fn inspect<L: 'static, const CAPACITY: usize>(
        &mut self,
        delay: usize,
        mail: &mut Mail<L, CAPACITY>,
        _: &mut Leaving<L>,
    ) {
        const SAME: &str = "all partitions run the same program";
        let mut add = |envelope: Envelope, letter: L| {
            // Serial numbers only order the messages of one sender, so they may leap. A snapshot needs them past all.
            self.post.serial = self.post.serial.max(envelope.stamp.serial + 1);
            self.post.next = self.post.next.min(envelope.stamp.due);
            mail.parcels.push(envelope, letter);
        };
        match self.cargo.take_if(|_| delay == self.delay) {
            None => {}
            Some(Cargo::Moved(letters)) => {
                letters
                    .downcast::<Leaving<L>>()
                    .expect(SAME)
                    .into_iter()
                    .for_each(|(envelope, letter)| add(envelope, letter));
            }
            Some(Cargo::Encoded(bytes)) => {
                let mut rest = &bytes[..];
                while let Some(([due, sent, sender, serial, receiver, len], after)) = split_words::<HEAD>(rest) {
                    let (stamp, (message, after)) = (Stamp { due, sent, sender, serial }, after.split_at(len as usize));
                    add(
                        Envelope { stamp, receiver: receiver as u32, is_lost: false },
                        (mail.codec.decode)(message).expect(SAME),
                    );
                    rest = after;
                }
            }
        }
    }
}

/// The words with which `bytes` start, and the rest.
pub(crate) fn split_words<const N: usize>(bytes: &[u8]) -> Option<([u64; N], &[u8])> {
    let (head, rest) = bytes.split_at_checked(8 * N)?;
    Some((core::array::from_fn(|word| u64::from_le_bytes(head.as_chunks().0[word])), rest))
}

/// Takes all messages that are under way, one cargo for each delay.
struct Emptier(Vec<Cargo>);

impl Customs for Emptier {
    fn inspect<L: Send + 'static, const CAPACITY: usize>(
        &mut self,
        _: usize,
        mail: &mut Mail<L, CAPACITY>,
        _: &mut Leaving<L>,
    ) {
        self.0.push(Cargo::Moved(Box::new(mail.parcels.take_all().collect::<Leaving<L>>())));
    }
}
