//! Jobs that wait for something other than a server: what resources, a container and a store have in common.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::absence::Away;
use super::durations::{checked, checked_warm_up, later, level};
use super::line::key;
use super::sorted::Sorted;
use super::{Lost, Outcome, Record, Withdraw};
use crate::Time;
use crate::model::time::Key;
use crate::stats::{Tally, TimeWeighted};

/// A job and what it wants: [`Units`](super::Units) of [`Resources`](super::Resources), an amount of a
/// [`Container`](super::Container), or a key in a [`Store`](super::Store).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Claim<M, W, T = f64> {
    pub(super) job: M,
    pub(super) wants: W,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) priority: i64,
    #[cfg_attr(feature = "serde", serde(default))]
    pub(super) class: usize,
    id: Option<u64>,
    patience: Option<T>,
}

impl<M, W, T> Claim<M, W, T> {
    /// A claim of priority 0 and class 0, which waits for as long as it takes.
    pub const fn new(job: M, wants: W) -> Self {
        Self { job, wants, priority: 0, class: 0, id: None, patience: None }
    }

    /// Goes ahead of claims of a lower `priority`.
    #[must_use]
    pub fn priority(self, priority: i64) -> Self {
        Self { priority, ..self }
    }

    /// Reneges if it has not been met after `duration`.
    #[must_use]
    pub fn patience(self, duration: T) -> Self {
        Self { patience: Some(duration), ..self }
    }

    /// Has this `class` in its [`Record`], and can be [withdrawn](Withdraw) with all others that do.
    #[must_use]
    pub fn class(self, class: usize) -> Self {
        Self { class, ..self }
    }

    /// Can be [withdrawn](Withdraw) by this `id`.
    #[must_use]
    pub fn id(self, id: u64) -> Self {
        Self { id: Some(id), ..self }
    }
}

/// What a block has measured of its [`Claim`]s since its start or the end of its warm-up. Times are in seconds.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct ClaimStatistics<T: Time = f64> {
    /// Claims that came.
    pub arrived: u64,
    /// Claims that were met.
    pub met: u64,
    /// Claims that found the waiting room full.
    #[cfg_attr(feature = "serde", serde(default))]
    pub rejected: u64,
    /// Claims whose patience ran out.
    pub reneged: u64,
    /// Claims that a message took out.
    pub withdrawn: u64,
    /// The time until a claim was met, zeros included.
    pub wait: Tally,
    /// The number of claims that are waiting.
    pub waiting: TimeWeighted<T>,
    /// The end of the warm-up.
    start: T,
}

/// Writes the three transitions of a block whose `receive` takes in all its input, whose `settle` then meets the
/// claims, and whose `forget_sent` empties what its output sends. So input at a deadline is weighed before any
/// patience runs out.
macro_rules! transitions {
    () => {
        fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
            self.forget_sent();
            self.settle(cx.now())
        }

        fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
            self.receive(input, cx.now()).map_or_else(Next::fail, |()| self.settle(cx.now()))
        }

        fn confluent(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
            self.forget_sent();
            self.external(cx, input)
        }
    };
}

pub(super) use transitions;

/// A claim's turn: by priority, then by number of arrival. The least goes first.
pub(super) type Turn = (Reverse<i64>, u64);

/// Where a claim waits: its group, and its turn.
type Place<G> = (G, Turn);

/// Waiting claims, in groups `G` within each of which only the first need be looked at.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(
    feature = "serde",
    serde(bound(
        deserialize = "M: serde::Deserialize<'de>, W: serde::Deserialize<'de>, G: Copy + Ord + serde::Deserialize<'de>"
    ))
)]
pub(super) struct Claims<M, W, G, T: Time> {
    waiting: Sorted<Place<G>, Waiting<M, W, T>>,
    /// When each one's patience ends, if it does.
    limits: Sorted<(Key, u64), Place<G>>,
    arrivals: u64,
    /// How many of them came in this transition.
    #[cfg_attr(feature = "serde", serde(skip))]
    newcomers: u64,
    /// What the next step sends.
    pub(super) lost: Vec<Lost<M, T>>,
    pub(super) records: Vec<Record<M, T>>,
    pub(super) is_recording: bool,
    pub(super) statistics: ClaimStatistics<T>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Waiting<M, W, T> {
    pub(super) claim: Claim<M, W, T>,
    pub(super) arrival: T,
    limit: Option<T>,
}

impl<M: Clone, W, T: Time> Waiting<M, W, T> {
    fn record(&self, outcome: Outcome, end: Option<T>) -> Record<M, T> {
        let (job, class, start) =
            (self.claim.job.clone(), self.claim.class, end.filter(|_| outcome == Outcome::Served));
        Record { job, class, arrival: self.arrival, start, end, blocked: T::ZERO, outcome }
    }
}

impl<M, W, G: Copy + Ord, T: Time> Claims<M, W, G, T> {
    pub(super) fn new() -> Self {
        let (waiting, limits, statistics) = (Sorted::new(), Sorted::new(), ClaimStatistics::default());
        let (lost, records) = Default::default();
        Self { waiting, limits, arrivals: 0, newcomers: 0, lost, records, is_recording: false, statistics }
    }

    pub(super) fn len(&self) -> usize {
        self.waiting.len()
    }

    pub(super) fn holds_jobs(&self) -> bool {
        self.len() + self.lost.len() > 0
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Claim<M, W, T>> {
        self.waiting.iter().map(|(_, waiting)| &waiting.claim)
    }

    pub(super) fn add(&mut self, group: G, claim: Claim<M, W, T>, now: T) -> Result<(), &'static str> {
        let limit = claim.patience.map(checked).transpose()?.map(|patience| now + patience);
        let place = (group, (Reverse(claim.priority), self.arrivals));
        if let Some(limit) = limit {
            self.limits.insert((key(limit), self.arrivals), place);
        }
        self.waiting.insert(place, Waiting { claim, arrival: now, limit });
        self.arrivals += 1;
        self.newcomers += 1;
        self.statistics.arrived += u64::from(now >= self.statistics.start);
        Ok(())
    }

    pub(super) fn first(&self, group: G) -> Option<(Turn, &Claim<M, W, T>)> {
        let ((found, turn), waiting) = self.waiting.after(|place| place.0 < group).next()?;
        (found == group).then_some((turn, &waiting.claim))
    }

    pub(super) fn forget_sent(&mut self) {
        self.lost.clear();
        self.records.clear();
    }

    /// Ends a transition, and gives the time at which the next one is due.
    pub(super) fn plan(&mut self, now: T) -> T {
        self.newcomers = 0;
        self.statistics.waiting.set(now, level(self.len()));
        let limit = self.limits.iter().next().map_or(T::INFINITY, |((end, _), _)| T::from_key(end));
        if self.lost.is_empty() && self.records.is_empty() { limit } else { now }
    }

    /// Goes on at `now`, and gives the time from which to measure.
    pub(super) fn start(&mut self, away: Option<Away<T>>, now: T) -> Result<T, &'static str> {
        if let Some(away) = away {
            self.waiting.values_mut().for_each(|waiting| waiting.limit = waiting.limit.map(|end| away.postpone(end)));
            self.limits = Sorted::new();
            for (place, waiting) in self.waiting.iter() {
                waiting.limit.iter().for_each(|&limit| self.limits.insert((key(limit), place.1.1), place));
            }
        }
        let start = later(now, checked_warm_up(self.statistics.start)?);
        self.statistics.waiting.resume(start);
        Ok(start)
    }

    pub(super) fn warm_up(&mut self, end: T) {
        self.statistics.start = end;
    }

    /// Forgets what it has measured, and gives the time from which to measure.
    pub(super) fn reset_statistics(&mut self, now: T) -> T {
        let ClaimStatistics { mut waiting, start, .. } = core::mem::take(&mut self.statistics);
        waiting.forget_before(later(now, start));
        self.statistics = ClaimStatistics { waiting, start, ..ClaimStatistics::default() };
        later(now, start)
    }

    fn remove(&mut self, place: Place<G>) -> Option<Waiting<M, W, T>> {
        let waiting = self.waiting.remove(place)?;
        if let Some(limit) = waiting.limit {
            self.limits.remove((key(limit), place.1.1));
        }
        Some(waiting)
    }
}

impl<M: Clone, W, G: Copy + Ord, T: Time> Claims<M, W, G, T> {
    /// Takes out the first claim of `group`, as one that is met and whose visit goes on.
    pub(super) fn grant(&mut self, group: G, now: T) -> Option<Waiting<M, W, T>> {
        let waiting = self.remove((group, self.first(group)?.0))?;
        if now >= self.statistics.start {
            self.statistics.met += 1;
            self.statistics.wait.record((now - waiting.arrival).as_secs_f64());
        }
        Some(waiting)
    }

    /// The same, for one whose visit ends with that.
    pub(super) fn meet(&mut self, group: G, now: T) -> Option<Claim<M, W, T>> {
        let waiting = self.grant(group, now)?;
        self.records.extend(self.is_recording.then(|| waiting.record(Outcome::Served, Some(now))));
        Some(waiting.claim)
    }

    pub(super) fn withdraw(&mut self, which: Withdraw, now: T) {
        let mut passed = None;
        loop {
            let is_taken = |(_, waiting): &(_, &Waiting<M, W, T>)| which.takes(waiting.claim.class, waiting.claim.id);
            let Some((place, _)) = self.waiting.after(|place| Some(place) <= passed).find(is_taken) else { return };
            self.lose(place, Outcome::Withdrawn, now);
            self.statistics.withdrawn += u64::from(now >= self.statistics.start);
            passed = Some(place);
        }
    }

    /// Sends away one claim whose patience has run out, if there is one. That may clear the way for the next.
    pub(super) fn renege(&mut self, now: T) -> bool {
        let Some((_, &place)) = self.limits.iter().next().filter(|&((end, _), _)| end <= key(now)) else {
            return false;
        };
        self.lose(place, Outcome::Reneged, now);
        self.statistics.reneged += u64::from(now >= self.statistics.start);
        true
    }

    /// If more than `room` wait, sends away the last in turn of those that came in this transition, if there is one.
    pub(super) fn reject(&mut self, room: usize, now: T) -> bool {
        if self.len() <= room || self.newcomers == 0 {
            return false;
        }
        let first = self.arrivals - self.newcomers;
        let newcomers = self.waiting.iter().map(|(place, _)| place).filter(|(_, (_, number))| *number >= first);
        let Some(place) = newcomers.max_by_key(|&(_, turn)| turn) else { return false };
        self.lose(place, Outcome::Rejected, now);
        self.statistics.rejected += u64::from(now >= self.statistics.start);
        true
    }

    pub(super) fn unfinished(&self) -> impl Iterator<Item = Record<M, T>> {
        self.waiting.iter().map(|(_, waiting)| waiting.record(Outcome::Waiting, None))
    }

    fn lose(&mut self, place: Place<G>, outcome: Outcome, now: T) {
        if let Some(waiting) = self.remove(place) {
            self.records.extend(self.is_recording.then(|| waiting.record(outcome, Some(now))));
            self.lost.push(Lost { job: waiting.claim.job, outcome, remaining: None });
        }
    }
}

/// The same records, in order of arrival.
pub(super) fn by_arrival<M, T: Time>(
    records: impl Iterator<Item = Record<M, T>>,
) -> impl Iterator<Item = Record<M, T>> {
    let mut records: Vec<_> = records.collect();
    records.sort_by_key(|record| key(record.arrival));
    records.into_iter()
}
