//! The events and outputs of the partitions, and the one order in which the leader hands them on.
//!
//! A step of the whole model is a [`Moment`]: a partition that takes part in a step took part in all earlier ones at that
//! time, since whatever comes from outside it comes in the first. Within a step, the events of one [`Unit`] are in an
//! order that no partitioning changes. The ledger fixes the order between units.

use std::vec::Vec;

use serde::{Deserialize, Serialize};

use super::record::{Kind, Record};
use crate::model::time::{Key, Keyed};
use crate::scheduler::delays::mail::Stamp;
use crate::{Detail, Event, EventKind, Model, Observer, Path, Ports, Time};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Moment {
    pub(super) time: Key,
    /// Counts the steps at that time from 1. What is there before the first step has 0.
    pub(super) step: u64,
}

/// What always lies on one partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) enum Unit {
    /// All components but the list.
    Others,
    Member(usize),
    /// The top-level model itself. Every partition sees its input, and only the leader tells.
    Top,
}

/// The parts of a step, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Stage {
    Outputs,
    TopInput,
    Transitions,
    TopValues,
}

#[derive(Serialize, Deserialize)]
struct Entry {
    at: Moment,
    unit: Unit,
    stage: Stage,
    record: Record,
}

/// What a partition has to tell the leader. `P` is the model's outputs.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Log<P> {
    entries: Vec<Entry>,
    /// Each with the words of its stamp.
    outputs: Vec<(Moment, [u64; 3], P)>,
    pub(super) steps: u64,
}

impl<P> Log<P> {
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty() && self.outputs.is_empty()
    }

    pub(super) fn add_output(&mut self, at: Moment, stamp: Stamp, outputs: P) {
        self.outputs.push((at, stamp.order_at_arrival(), outputs));
    }
}

const DETAILS: [Detail; 2] = [Detail::Values, Detail::Links];

/// What an observer wants: the lowest bit for events, and then one for each of [`DETAILS`].
#[derive(Clone, Copy)]
pub(super) struct Watch(pub(super) u64);

impl Watch {
    pub(super) fn of<T: Time>(observer: &dyn Observer<T>) -> Self {
        let details = DETAILS.iter().zip(1..).map(|(detail, bit)| u64::from(observer.wants(*detail)) << bit);
        Self(u64::from(observer.is_active()) + details.sum::<u64>())
    }
}

/// The observer of one partition.
pub(super) struct Scribe<P> {
    pub(super) log: Log<P>,
    /// The step at hand.
    pub(super) at: Moment,
    pub(super) watch: Watch,
    list: &'static str,
    leads: bool,
    last: Unit,
}

impl<P: Default> Scribe<P> {
    pub(super) fn new(list: &'static str, leads: bool) -> Self {
        Self { log: Log::default(), at: Moment::default(), watch: Watch(0), list, leads, last: Unit::Top }
    }
}

impl<T: Time, P> Observer<T> for Scribe<P> {
    fn observe(&mut self, event: &Event<'_, T>) {
        // A message that sets out has the path of its receiver, and follows an event of its sender.
        if self.at.step == 0 || !matches!(event.kind, EventKind::Delayed { .. }) {
            let outwards = std::iter::successors(Some(event.path), |path| path.parent());
            self.last = match outwards.filter(|path| path.parent().is_some()).last() {
                Some(outermost) if outermost.name() == self.list => Unit::Member(outermost.index().unwrap_or(0)),
                Some(_) => Unit::Others,
                None => Unit::Top,
            };
        }
        if self.leads || self.last != Unit::Top {
            self.log.entries.push(Entry {
                at: self.at,
                unit: self.last,
                stage: Stage::Outputs,
                record: Record::of(event),
            });
        }
    }

    fn wants(&self, detail: Detail) -> bool {
        DETAILS.iter().zip(1..).any(|(known, bit)| *known == detail && self.watch.0 >> bit & 1 == 1)
    }
}

/// Whoever runs the partitions. Only that of the first rank is told anything.
pub(crate) trait Host<M: Model> {
    /// All partitions are set up. `leader` has the time and the other components. An error stops the run.
    fn begin(&mut self, leader: &crate::Simulation<M>) -> Result<(), Halted>;

    fn observer(&mut self) -> &mut dyn Observer<M::Time>;

    /// The top-level model has sent something.
    fn output(&mut self, time: M::Time, outputs: &mut M::Outputs);

    /// Comes before each meeting, on every rank. All before `now` has been told. Says whether to end the run early.
    fn wants_stop(&mut self, now: M::Time, steps: u64) -> bool;
}

/// The host knows why.
pub(crate) struct Halted;

/// The logs of all partitions, until no earlier step can come.
#[derive(Default)]
pub(super) struct Ledger<P> {
    pub(super) all: Log<P>,
    /// The number of the last step that the observer has seen.
    pub(super) step: u64,
}

impl<P: Ports> Ledger<P> {
    pub(super) fn add(&mut self, mut log: Log<P>) {
        self.all.entries.append(&mut log.entries);
        self.all.outputs.append(&mut log.outputs);
        self.all.steps += log.steps;
    }

    /// Hands on the steps before a failure, and of its own step the events of the unit at fault: how far the others
    /// came depends on the partitioning.
    pub(super) fn release_last<M: Model<Outputs = P>>(
        &mut self,
        at: Moment,
        unit: Option<Unit>,
        host: &mut dyn Host<M>,
    ) {
        self.all.entries.retain(|entry| entry.at < at || (entry.at == at && Some(entry.unit) == unit));
        self.all.outputs.retain(|(sent, ..)| *sent < at);
        self.release(Key::MAX, host);
    }

    /// Hands on the steps before the time `bound`.
    pub(super) fn release<M: Model<Outputs = P>>(&mut self, bound: Key, host: &mut dyn Host<M>) {
        if self.all.is_empty() {
            return;
        }
        let mut entries: Vec<_> = self.all.entries.extract_if(.., |entry| entry.at.time < bound).collect();
        let mut outputs: Vec<_> = self.all.outputs.extract_if(.., |(at, ..)| at.time < bound).collect();
        put_in_order(&mut entries);
        outputs.sort_by_key(|(at, stamp, _)| (*at, *stamp));
        let (mut entries, mut outputs) = (entries.into_iter().peekable(), outputs.into_iter().peekable());
        while let Some(at) = entries.peek().map(|entry| entry.at).into_iter().chain(outputs.peek().map(|it| it.0)).min()
        {
            self.step += u64::from(at.step > 0);
            let (step, time, mut sent) = (self.step, M::Time::from_key(at.time), P::default());
            while let Some((.., mut more)) = outputs.next_if(|it| it.0 == at) {
                sent.append(&mut more);
            }
            let observer = host.observer();
            let mut replay_to = |last: Stage, observer: &mut dyn Observer<M::Time>| {
                while let Some(entry) = entries.next_if(|entry| entry.at == at && entry.stage <= last) {
                    entry.record.replay(M::DESCRIPTION, step, time, observer);
                }
            };
            replay_to(Stage::Outputs, observer);
            if observer.is_active() {
                sent.for_each(|port, message| {
                    let kind = EventKind::Output { port, message };
                    observer.observe(&Event { step, time, path: &Path::ROOT, model: M::DESCRIPTION.name, kind });
                });
            }
            replay_to(Stage::TopValues, observer);
            if !sent.is_empty() {
                host.output(time, &mut sent);
            }
        }
    }
}

/// Sorts whole steps by stage and then by unit. The sorts are stable, so a unit's own events keep their order.
fn put_in_order(entries: &mut [Entry]) {
    entries.sort_by_key(|entry| (entry.at, entry.unit));
    for unit in entries.chunk_by_mut(|a, b| (a.at, a.unit) == (b.at, b.unit)) {
        let mut stage = Stage::Outputs;
        for entry in unit {
            stage = match (entry.unit, &entry.record.kind) {
                // An observer sees all starts before the messages that are under way.
                (_, Kind::Delayed(..)) if entry.at.step == 0 => Stage::Transitions,
                _ if entry.at.step == 0 => Stage::Outputs,
                (Unit::Top, Kind::Value { .. }) => Stage::TopValues,
                (Unit::Top, _) => Stage::TopInput,
                (_, Kind::Input(_) | Kind::Transition { .. }) => Stage::Transitions,
                _ => stage,
            };
            entry.stage = stage;
        }
    }
    entries.sort_by_key(|entry| (entry.at, entry.stage));
}
