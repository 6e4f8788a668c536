//! The block whose units a job seizes, holds across other blocks, and releases.

use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt::{self, Debug};
use core::mem;

use super::absence::Absence;
use super::claims::{Claims, Turn, Waiting, by_arrival, transitions};
use super::sorted::Sorted;
use super::{Claim, ClaimStatistics, Grant, Held, Job, Lost, Outcome, Record, Units, Withdraw};
use crate::stats::{ResetStatistics, TimeWeighted};
use crate::{Behavior, Context, Next, Time, atomic};

/// Units of one or more kinds, such as machines and operators, which a job holds while it passes other blocks.
///
/// A claim gets all its units at once, or none. Claims go by priority and then by arrival. One that must wait keeps
/// later ones from the kinds that it is short of, and from no others. Units that are released in a step go to the
/// claims of that step too, before any patience runs out.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Ward { door: Source, beds: Resources, stay: Delay<Held> }
///     door.job.map(|job| Claim::new(job, Units::of(0, 1))) -> beds.seize;
///     beds.granted -> stay.job;
///     stay.done.map(|held| held.grant) -> beds.release;
/// }
/// ```
#[atomic(
    states(
        /// Waiting for input, or for a claim's patience to end.
        Idle = INF,
        /// Sending word of what has just happened.
        Sending = 0,
    ),
    in(
        /// A job and the units that it wants.
        seize: Claim<M, Units, T>,
        /// Gives back all that is left of a grant.
        release: Grant,
        /// Gives back some units of a grant.
        release_part: (Grant, Units),
        /// A kind, and how many units of it are on shift from now on. Those in use stay so until they are released.
        capacity: (usize, usize),
        /// How many claims may wait from now on. Those that already do stay.
        waiting_room: usize,
        /// Takes waiting claims out.
        withdraw: Withdraw,
    ),
    out(
        /// A job that has got its units.
        granted: Held<M>,
        /// A job that leaves without them.
        lost: Lost<M, T>,
        /// Word that a job, which is elsewhere, has lost its units to one of a higher priority.
        preempted: Held<M>,
        /// Each claim as it leaves or gives back its last units, if the resources are `recording`.
        record: Record<M, T>,
    ),
    watch(waiting(), busy = self.kinds.iter().map(|kind| kind.in_use).sum::<usize>()),
    show = super::summaries::resources,
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Resources<M = Job, T: Time = f64> {
    kinds: Vec<Kind<T>>,
    is_preemptive: bool,
    room: Option<usize>,
    /// Claims for the same units are a group, whose number is their place in `groups`.
    claims: Claims<M, Units, usize, T>,
    groups: Vec<Units>,
    /// By the number of the grant.
    holders: Sorted<u64, Holder<M, T>>,
    grants: u64,
    granted: Vec<Held<M>>,
    preempted: Vec<Held<M>>,
    absence: Absence<T>,
    /// These two matter only within a transition, and are kept for their memory.
    #[cfg_attr(feature = "serde", serde(skip))]
    firsts: Vec<(Turn, usize)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    reserved: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
struct Kind<T: Time> {
    /// The greatest capacity so far.
    most: usize,
    capacity: usize,
    in_use: usize,
    busy: TimeWeighted<T>,
    on_shift: TimeWeighted<T>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Holder<M, T> {
    job: M,
    units: Units,
    priority: i64,
    class: usize,
    arrival: T,
    start: T,
}

impl<M: Clone, T: Time> Holder<M, T> {
    fn record(&self, outcome: Outcome, end: Option<T>) -> Record<M, T> {
        let Self { class, arrival, start, .. } = *self;
        Record { job: self.job.clone(), class, arrival, start: Some(start), end, blocked: T::ZERO, outcome }
    }
}

impl<M, T: Time> Resources<M, T> {
    /// So many units of each kind. Kinds are numbered from 0, in this order.
    pub fn new(units: impl IntoIterator<Item = usize>) -> Self {
        Self {
            kinds: units.into_iter().map(|most| Kind { most, capacity: most, ..Kind::default() }).collect(),
            is_preemptive: false,
            room: None,
            claims: Claims::new(),
            groups: Vec::new(),
            holders: Sorted::new(),
            grants: 0,
            granted: Vec::new(),
            preempted: Vec::new(),
            absence: Absence::default(),
            firsts: Vec::new(),
            reserved: Vec::new(),
        }
    }

    /// Lets a claim take the units of jobs with a lower priority, if that meets it in full: the lowest, and of those
    /// the latest. Such a job loses its whole grant, and to release that later does nothing.
    #[must_use]
    pub fn preemptive(self) -> Self {
        Self { is_preemptive: true, ..self }
    }

    /// Lets at most `places` claims wait, whatever they are for. One that would have to wait and finds none is rejected.
    #[must_use]
    pub fn waiting_room(self, places: usize) -> Self {
        Self { room: Some(places), ..self }
    }

    /// Sends a [`Record`] of each claim on the port `record`.
    #[must_use]
    pub fn recording(mut self) -> Self {
        self.claims.is_recording = true;
        self
    }

    /// Leaves whatever happens before the time `end` out of the statistics.
    #[must_use]
    pub fn warm_up(mut self, end: T) -> Self {
        self.claims.warm_up(end);
        self.reset_statistics(end);
        self
    }

    /// How many claims are waiting.
    pub fn waiting(&self) -> usize {
        self.claims.len()
    }

    /// How many units of `kind` are held.
    pub fn busy(&self, kind: usize) -> usize {
        self.kinds.get(kind).map_or(0, |kind| kind.in_use)
    }

    /// What it has measured of the claims.
    pub fn statistics(&self) -> &ClaimStatistics<T> {
        &self.claims.statistics
    }

    /// The share of their time on shift that the units of `kind` were held, up to `now`: from 0 to 1.
    pub fn utilization(&self, kind: usize, now: T) -> f64 {
        self.kinds.get(kind).map_or(f64::NAN, |kind| kind.busy.integral(now) / kind.on_shift.integral(now))
    }

    pub(super) fn capacities(&self) -> impl Iterator<Item = usize> {
        self.kinds.iter().map(|kind| kind.capacity)
    }

    fn levels(&mut self) -> impl Iterator<Item = &mut TimeWeighted<T>> {
        self.kinds.iter_mut().flat_map(|kind| [&mut kind.busy, &mut kind.on_shift])
    }

    fn is_short(&self, kind: usize, count: usize) -> bool {
        self.kinds[kind].in_use + count > self.kinds[kind].capacity
    }

    /// Whether there are enough units on shift, held or not.
    fn is_on_shift(&self, units: &Units) -> bool {
        units.iter().all(|(kind, count)| count <= self.kinds[kind].capacity)
    }
}

const NO_SUCH_KIND: &str = "a message names a kind of resource that the block does not have";

impl<M: Clone, T: Time> Resources<M, T> {
    /// A record of each claim that still waits or holds units, in order of arrival.
    pub fn unfinished(&self) -> impl Iterator<Item = Record<M, T>> {
        let holders = self.holders.iter().map(|(_, holder)| holder.record(Outcome::InService, None));
        by_arrival(holders.chain(self.claims.unfinished()))
    }

    /// Takes in a step's input and meets no claim. Afterwards each waiting claim names only kinds that exist, and its
    /// group is the place of its units in `groups`.
    fn receive(&mut self, input: &mut ResourcesInputs<M, T>, now: T) -> Result<(), &'static str> {
        input.release_part.drain().try_for_each(|(grant, part)| self.release(grant, Some(part), now))?;
        input.release.drain().try_for_each(|grant| self.release(grant, None, now))?;
        for (kind, capacity) in input.capacity.drain() {
            let kind = self.kinds.get_mut(kind).ok_or(NO_SUCH_KIND)?;
            (kind.capacity, kind.most) = (capacity, kind.most.max(capacity));
        }
        self.room = input.waiting_room.last().copied().or(self.room);
        input.withdraw.drain().for_each(|which| self.claims.withdraw(which, now));
        if self.claims.len() == 0 {
            self.groups.clear();
        }
        for claim in input.seize.drain() {
            if claim.wants.is_too_many {
                return Err("a claim is for at most eight kinds, and for fewer than 2³² units of each");
            }
            for (kind, count) in claim.wants.iter() {
                if count > self.kinds.get(kind).ok_or(NO_SUCH_KIND)?.most {
                    return Err("a claim is for more units than the block has ever had");
                }
            }
            let group = self.groups.iter().position(|&units| units == claim.wants).unwrap_or_else(|| {
                self.groups.push(claim.wants);
                self.groups.len() - 1
            });
            self.claims.add(group, claim, now)?;
        }
        Ok(())
    }

    fn release(&mut self, Grant(number): Grant, part: Option<Units>, now: T) -> Result<(), &'static str> {
        let Some(holder) = self.holders.get_mut(number) else {
            let may_be_preempted = self.is_preemptive && number < self.grants;
            return if may_be_preempted {
                Ok(())
            } else {
                Err("the grant is of another block, or was released before")
            };
        };
        let units = part.unwrap_or(holder.units);
        holder.units = holder.units.without(units).ok_or("`release_part` names units that the grant does not hold")?;
        if holder.units.iter().next().is_none() {
            self.claims.records.extend(self.claims.is_recording.then(|| holder.record(Outcome::Served, Some(now))));
            self.holders.remove(number);
        }
        units.iter().for_each(|(kind, count)| self.kinds[kind].in_use -= count);
        Ok(())
    }

    /// Meets the first claim that can be met, and says whether there was one.
    fn grant_one(&mut self, now: T) -> bool {
        let mut firsts = mem::take(&mut self.firsts);
        firsts.extend((0..self.groups.len()).filter_map(|group| Some((self.claims.first(group)?.0, group))));
        firsts.sort_unstable();
        let group =
            firsts.drain(..).find(|&((Reverse(priority), _), group)| self.clear_way(self.groups[group], priority, now));
        self.firsts = firsts;
        self.reserved.clear();
        let Some(Waiting { claim, arrival, .. }) = group.and_then(|(_, group)| self.claims.grant(group, now)) else {
            return false;
        };
        claim.wants.iter().for_each(|(kind, count)| self.kinds[kind].in_use += count);
        self.granted.push(Held { job: claim.job.clone(), grant: Grant(self.grants) });
        let Claim { job, wants: units, priority, class, .. } = claim;
        self.holders.insert(self.grants, Holder { job, units, priority, class, arrival, start: now });
        self.grants += 1;
        true
    }

    /// Frees the `units`, if they are to be had. Otherwise keeps later claims from the kinds that are short.
    fn clear_way(&mut self, units: Units, priority: i64, now: T) -> bool {
        if !self.is_on_shift(&units) {
            return false;
        }
        // One that was granted in this step has not left yet, so word of its preemption would miss it.
        let fresh = self.grants - self.granted.len() as u64;
        let weaker = |(number, holder): &(u64, &Holder<M, T>)| *number < fresh && holder.priority < priority;
        let reserved = self.reserved.len();
        let mut is_to_be_had = true;
        for (kind, count) in units.iter() {
            let is_short = self.is_short(kind, count) && {
                let held =
                    || self.holders.iter().filter(weaker).map(|(_, holder)| holder.units.count(kind)).sum::<usize>();
                !self.is_preemptive || self.kinds[kind].in_use - held() + count > self.kinds[kind].capacity
            };
            is_to_be_had &= !is_short && !self.reserved[..reserved].contains(&kind);
            self.reserved.extend(is_short.then_some(kind));
        }
        while is_to_be_had && let Some((kind, _)) = units.iter().find(|&(kind, count)| self.is_short(kind, count)) {
            let victims = self.holders.iter().filter(weaker).filter(|(_, holder)| holder.units.count(kind) > 0);
            let weakest = victims.min_by_key(|(number, holder)| (holder.priority, Reverse(*number)));
            let Some(number) = weakest.map(|(number, _)| number) else { return false };
            let Some(holder) = self.holders.remove(number) else { return false };
            holder.units.iter().for_each(|(kind, count)| self.kinds[kind].in_use -= count);
            self.claims
                .records
                .extend(self.claims.is_recording.then(|| holder.record(Outcome::Interrupted, Some(now))));
            self.preempted.push(Held { job: holder.job, grant: Grant(number) });
        }
        is_to_be_had
    }

    /// Ends a transition.
    fn settle(&mut self, now: T) -> Next<Self> {
        while self.grant_one(now)
            || self.claims.renege(now)
            || self.room.is_some_and(|room| self.claims.reject(room, now))
        {}
        for kind in &mut self.kinds {
            kind.busy.set(now, kind.in_use as f64);
            kind.on_shift.set(now, kind.capacity.max(kind.in_use) as f64);
        }
        match self.claims.plan(now) {
            due if due > now && self.granted.is_empty() => Next::until(ResourcesState::Idle, due),
            _ => Next::enter(ResourcesState::Sending),
        }
    }

    fn forget_sent(&mut self) {
        self.granted.clear();
        self.preempted.clear();
        self.claims.forget_sent();
    }
}

impl<M: Clone + Debug, T: Time> Behavior for Resources<M, T> {
    const CAN_DEADLOCK: bool = true;

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.granted.extend(self.granted.iter().cloned());
        out.lost.extend(self.claims.lost.iter().cloned());
        out.record.extend(self.claims.records.iter().cloned());
        out.preempted.extend(self.preempted.iter().cloned());
    }

    transitions!();

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        let away = self.absence.end(cx.now(), self.claims.holds_jobs() || self.holders.len() > 0);
        away.and_then(|away| self.claims.start(away, cx.now())).map_or_else(Next::fail, |start| {
            self.levels().for_each(|level| level.resume(start));
            self.settle(cx.now())
        })
    }

    fn end_life(&mut self, cx: Context<Self>) {
        self.absence.begin(cx.now());
        self.claims.statistics.waiting.pause(cx.now());
        self.levels().for_each(|level| level.pause(cx.now()));
    }

    // A claim for units that are off shift waits for a message, not for another job.
    fn list_deadlocked(&self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let stuck = || self.claims.iter().filter(|claim| self.is_on_shift(&claim.wants));
        let mut is_awaited = alloc::vec![false; self.kinds.len()];
        for (kind, count) in stuck().flat_map(|claim| claim.wants.iter()) {
            is_awaited[kind] |= self.is_short(kind, count);
        }
        for (_, holder) in
            self.holders.iter().filter(|(_, holder)| holder.units.iter().any(|units| is_awaited[units.0]))
        {
            add(format_args!("{:?} holds {:?}", holder.job, holder.units));
        }
        stuck().for_each(|claim| add(format_args!("{:?} waits for {:?}", claim.job, claim.wants)));
    }
}

impl<M, T: Time> ResetStatistics<T> for Resources<M, T> {
    fn reset_statistics(&mut self, now: T) {
        let start = self.claims.reset_statistics(now);
        self.levels().for_each(|level| level.forget_before(start));
    }
}
