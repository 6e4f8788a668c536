//! One partition, from its set-up through its windows.
//!
//! At each meeting all learn the time `next` of the earliest step anywhere. No message that is sent from then on arrives
//! on another partition before `next` plus the lookahead, since rounded addition is monotone too. So each runs up to, but
//! not including, that time. It may stop sooner, between two instants; `next` then moves on less.

use std::any::Any;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;
use std::{boxed::Box, string::String, vec::Vec};

use serde::{Deserialize, Serialize};

use super::exchange::{High, Hub, LOG, Low, Parcel, Pulse, Ranks};
use super::log::{Host, Ledger, Log, Moment, Scribe, Watch};
use super::summary::Effort;
use crate::model::time::{Key, Keyed, NEVER};
use crate::scheduler::partitioned::border::PartitionedModel;
use crate::scheduler::partitioned::piece::{Cargo, Port, Site};
use crate::scheduler::partitioned::share::{Placement, Refusal, Share};
use crate::{Error, Simulation, Time};

/// After so many steps a partition asks for a meeting. That bounds the logs, and the wait for Ctrl-C.
const STEPS_A_WINDOW: u64 = 1 << 16;

/// A run that is to be made.
pub(crate) struct Plan<'a, M: PartitionedModel> {
    /// In each process.
    pub(crate) threads: usize,
    pub(crate) placement: Option<Placement>,
    pub(crate) end: Key,
    pub(crate) set_up: &'a SetUp<'a, M>,
    /// A hash of whatever else all ranks must have been given alike.
    pub(crate) signature: u64,
    /// Needed if there are ranks.
    pub(crate) wire: Option<Wire<Log<M::Outputs>>>,
}

type SetUp<'a, M> = dyn Fn() -> Result<Simulation<M>, Fault<<M as crate::Interface>::Time>> + Sync + 'a;

/// How a `T` goes between ranks.
pub(crate) struct Wire<T> {
    pub(crate) encode: fn(&T) -> Result<Vec<u8>, String>,
    pub(crate) decode: fn(&[u8]) -> Result<T, String>,
}

pub(crate) enum Fault<T: Time> {
    Model(Error<T>),
    /// From the set-up, the protocol or another rank.
    Said(String),
    /// The same, where the flags are wrong.
    Usage(String),
    Panic(Box<dyn Any + Send>),
}

impl<T: Time> Fault<T> {
    pub(crate) fn caught<R>(work: impl FnOnce() -> R) -> Result<R, Self> {
        let fault = |payload: Box<dyn Any + Send>| {
            payload.downcast::<Refusal>().map_or_else(Self::Panic, |it| Self::Said(it.0))
        };
        catch_unwind(AssertUnwindSafe(work)).map_err(fault)
    }
}

/// When and where a partition has failed. The least of a run is its error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Blame {
    pub(super) at: Moment,
    pub(super) site: Site,
}

impl Blame {
    pub(crate) fn time<T: Time>(&self) -> T {
        T::from_key(self.at.time)
    }
}

/// What only the first thread of a process has.
pub(super) struct Chair<'a, M: PartitionedModel> {
    pub(super) host: &'a mut dyn Host<M>,
    pub(super) ranks: Option<&'a dyn Ranks>,
    pub(super) ledger: &'a mut Ledger<M::Outputs>,
}

/// A partition that has ended.
pub(crate) struct Piece<M: PartitionedModel> {
    /// Unless its set-up has failed.
    pub(crate) simulation: Option<Simulation<M>>,
    pub(crate) failure: Option<(Blame, Fault<M::Time>)>,
    pub(crate) effort: Effort,
    /// That of the last meeting, which all have heard.
    pub(super) pulse: Pulse,
}

pub(super) struct Worker<'a, M: PartitionedModel> {
    plan: &'a Plan<'a, M>,
    hub: &'a Hub,
    share: Share,
    chair: Option<Chair<'a, M>>,
    scribe: Scribe<M::Outputs>,
    /// Outgoing before a meeting, and incoming after it.
    parcels: Vec<Parcel>,
    meetings: u64,
    failure: Option<(Blame, Fault<M::Time>)>,
    effort: Effort,
}

impl<'a, M: PartitionedModel<Outputs: Send>> Worker<'a, M> {
    pub(super) fn run(plan: &'a Plan<'a, M>, hub: &'a Hub, share: Share, chair: Option<Chair<'a, M>>) -> Piece<M> {
        let _attendance = hub.attend();
        let scribe = Scribe::new(M::COMPONENTS[M::LIST].name, share.part == 0);
        let (parcels, effort) = (Vec::new(), Effort::default());
        let mut this = Self { plan, hub, share, chair, scribe, parcels, meetings: 0, failure: None, effort };
        let (mut simulation, lookahead) = this.set_up().unzip();
        let mut pulse = this.agree(simulation.as_ref().zip(lookahead));
        if let Some((simulation, lookahead)) = simulation.as_mut().zip(lookahead).filter(|_| !has_failed(pulse)) {
            pulse = this.run_windows(simulation, lookahead, pulse.high(High::Watch));
        }
        Piece { simulation, failure: this.failure, effort: this.effort, pulse }
    }

    fn fail(&mut self, site: Site, fault: Fault<M::Time>) {
        self.failure.get_or_insert((Blame { at: self.scribe.at, site }, fault));
    }

    /// Gives the partition's run, and the lookahead.
    fn set_up(&mut self) -> Option<(Simulation<M>, M::Time)> {
        const LISTS: &str = "the function that sets up a partition must itself build or load one `Partitioned` list, \
                             that of the top-level model, and no other outside its members";
        let (outcome, notes) = self.share.enter(|| {
            Fault::caught(|| {
                let mut simulation = (self.plan.set_up)()?;
                simulation.cut_free().map(|lookahead| (simulation, lookahead)).map_err(Fault::Model)
            })
        });
        let is_own =
            |share: &Share| notes.lists == 1 && (share.part, share.parts) == (self.share.part, self.share.parts);
        let fault = match outcome.flatten() {
            Ok((simulation, lookahead)) if is_own(simulation.model().partitioned_list().share()) => {
                return Some((simulation, lookahead));
            }
            Ok(_) => Fault::Said(LISTS.into()),
            Err(fault) => fault,
        };
        self.fail(
            Site::Before { component: notes.failed_component.unwrap_or(usize::MAX), member: notes.failed_member },
            fault,
        );
        None
    }

    fn meet(&mut self, mut pulse: Pulse) -> Pulse {
        if let Some((blame, _)) = &self.failure {
            pulse = pulse.with_low(Low::FailedAt, blame.at.time);
        }
        self.meetings += 1;
        let ranks = self.chair.as_ref().and_then(|chair| chair.ranks);
        self.hub.meet(self.share.part, self.meetings, &mut self.parcels, pulse, ranks)
    }

    /// The meetings before the first window: whether all have set up the same run, and what the host wants of it.
    fn agree(&mut self, run: Option<(&Simulation<M>, M::Time)>) -> Pulse {
        const DIFFERENT: &str = "the partitions were not set up alike: all need the same flags, files and model";
        let Some((simulation, lookahead)) = run else { return self.meet(Pulse::SILENT) };
        let (mut hasher, Plan { threads, end, signature, .. }) = (DefaultHasher::new(), self.plan);
        (threads, end, signature, lookahead.bits(), simulation.now().bits()).hash(&mut hasher);
        (M::NAME, simulation.model().partitioned_list().len()).hash(&mut hasher);
        let signature = hasher.finish();
        let heard = self.meet(Pulse::SILENT.with_low(Low::Signature, signature).with_high(High::Signature, signature));
        if has_failed(heard) {
            return heard;
        }
        let mut pulse = Pulse::SILENT;
        self.scribe.at = Moment { time: simulation.now().bits(), step: 0 };
        if heard.low(Low::Signature) != heard.high(High::Signature) {
            self.fail(Site::Unknown, Fault::Said(DIFFERENT.into()));
        } else if let Some(Chair { host, ledger, .. }) = self.chair.as_mut().filter(|_| self.share.part == 0) {
            ledger.step = simulation.steps();
            ledger.all.steps = simulation.steps();
            pulse = match host.begin(simulation).map(|()| host.observer()) {
                Ok(observer) => pulse.with_high(High::Watch, Watch::of(observer).0),
                Err(_) => pulse.with_low(Low::FailedAt, 0),
            };
        }
        self.meet(pulse)
    }

    /// Gives the pulse of the last meeting.
    fn run_windows(&mut self, simulation: &mut Simulation<M>, lookahead: M::Time, watch: u64) -> Pulse {
        self.scribe.watch = Watch(watch);
        if watch > 0
            && let Err(fault) = Fault::caught(|| simulation.announce_to(&mut self.scribe))
        {
            self.fail(Site::Unknown, fault);
        }
        let (started, mut end, mut told) = (Instant::now(), self.plan.end.min(NEVER - 1), self.scribe.at.time);
        loop {
            let own = self.prepare(simulation, told);
            let before = Instant::now();
            let pulse = self.meet(own);
            self.effort.waited += before.elapsed().as_secs_f64();
            self.effort.busiest += pulse.high(High::Events);
            let next = pulse.low(Low::Next);
            // Those that are behind catch up: with a failure, as they may have an earlier one; with a stop, for one clock.
            end = end.min(pulse.low(Low::FailedAt));
            if pulse.high(High::Stop) > 0 {
                end = end.min(pulse.high(High::Latest));
            }
            told = next.min(pulse.low(Low::FailedAt));
            self.unpack(simulation, told);
            if next > end {
                self.effort.took = started.elapsed().as_secs_f64();
                return pulse;
            }
            // A lookahead that is rounded away leaves one instant: a message that would arrive in it is an error.
            let horizon = lookahead.after(next).unwrap_or(NEVER).clamp(next + 1, end + 1);
            self.effort.windows += 1;
            if self.failure.is_none()
                && let Err(fault) = Fault::caught(|| self.advance(simulation, horizon, watch > 0))
            {
                self.fail(Site::Unknown, fault);
            }
        }
    }

    /// Makes the steps before `horizon`, or a window's worth of them.
    fn advance(&mut self, simulation: &mut Simulation<M>, horizon: Key, is_watched: bool) {
        let mut steps = 0;
        loop {
            let (time, at) = (simulation.next_key(), &mut self.scribe.at);
            if time == at.time && time < horizon {
                at.step += 1;
            } else if time < horizon && steps < STEPS_A_WINDOW {
                *at = Moment { time, step: 1 };
            } else {
                return;
            }
            steps += 1;
            let is_sound =
                if is_watched { simulation.step_watched(&mut self.scribe).is_ok() } else { simulation.step().is_ok() };
            if !is_sound || simulation.has_news() {
                if let Some((site, error)) = simulation.take_error() {
                    return self.fail(site, Fault::Model(error));
                }
                let Scribe { log, at, .. } = &mut self.scribe;
                simulation.take_outputs().for_each(|(stamp, outputs)| log.add_output(*at, stamp, outputs));
            }
        }
    }

    /// Packs the parcels for a meeting, and gives what to say at it. The host has been told of all before `told`.
    fn prepare(&mut self, simulation: &mut Simulation<M>, told: Key) -> Pulse {
        let (counts, mut next) = (simulation.counts(), simulation.next_key());
        let events = counts.events - self.effort.events;
        self.scribe.log.steps += counts.steps - self.effort.steps;
        (self.effort.steps, self.effort.events, self.effort.messages) = (counts.steps, counts.events, counts.messages);
        match Fault::caught(|| simulation.ship(&mut Quay { hub: self.hub, parcels: &mut self.parcels })) {
            Ok(shipped) => {
                (next, self.effort.crossed) = (next.min(shipped.earliest), self.effort.crossed + shipped.count);
                shipped.unsendable.into_iter().for_each(|why| self.fail(Site::Unknown, Fault::Said(why)));
            }
            Err(fault) => self.fail(Site::Unknown, fault),
        }
        // The count of steps is for the progress bar, and not worth a parcel to the leader in every window.
        if !self.scribe.log.is_empty() || self.scribe.log.steps >= STEPS_A_WINDOW {
            let log = std::mem::take(&mut self.scribe.log);
            let cargo = match self.plan.wire.as_ref().filter(|_| !self.hub.is_near(0)) {
                Some(wire) => (wire.encode)(&log).map(Cargo::Encoded),
                None => Ok(Cargo::Moved(Box::new(log))),
            };
            match cargo {
                Ok(cargo) => self.parcels.push(Parcel { to: 0, kind: LOG, cargo }),
                Err(why) => self.fail(Site::Unknown, Fault::Said(std::format!("an output cannot go to rank 0: {why}"))),
            }
        }
        let stop = |chair: &mut Chair<'_, M>| chair.host.wants_stop(M::Time::from_key(told), chair.ledger.all.steps);
        Pulse::SILENT
            .with_low(Low::Next, if self.failure.is_some() { NEVER } else { next })
            .with_high(High::Latest, simulation.now().bits())
            .with_high(High::Stop, self.chair.as_mut().is_some_and(stop).into())
            .with_high(High::Events, events)
    }

    /// Takes in the parcels of a meeting, and tells the host of all before `bound`.
    fn unpack(&mut self, simulation: &mut Simulation<M>, bound: Key) {
        for Parcel { kind, cargo, .. } in self.parcels.drain(..) {
            match (&mut self.chair, cargo) {
                (Some(chair), Cargo::Moved(log)) if kind == LOG => {
                    chair.ledger.add(*log.downcast().expect("it is a log"))
                }
                (Some(chair), Cargo::Encoded(log)) if kind == LOG => {
                    let log = self.plan.wire.as_ref().and_then(|wire| (wire.decode)(&log).ok());
                    chair.ledger.add(log.expect("it was read back before it was sent"));
                }
                (_, cargo) => simulation.land(kind, cargo),
            }
        }
        if let Some(Chair { host, ledger, .. }) = &mut self.chair {
            ledger.release(bound, *host);
        }
    }
}

pub(super) fn has_failed(pulse: Pulse) -> bool {
    pulse.low(Low::FailedAt) < NEVER
}

struct Quay<'a> {
    hub: &'a Hub,
    parcels: &'a mut Vec<Parcel>,
}

impl Port for Quay<'_> {
    fn is_near(&self, to: usize) -> bool {
        self.hub.is_near(to)
    }

    fn load(&mut self, to: usize, delay: usize, cargo: Cargo) {
        self.parcels.push(Parcel { to, kind: delay, cargo });
    }
}
