//! The block that holds items, which jobs ask for by key.

use alloc::vec::Vec;
use core::fmt::{self, Debug};

use super::absence::Absence;
use super::claims::{Claims, by_arrival, transitions};
use super::durations::level;
use super::sorted::Sorted;
use super::stock::stock;
use super::{Claim, ClaimStatistics, Job, Lost, Record, Withdraw};
use crate::stats::{ResetStatistics, TimeWeighted};
use crate::{Behavior, Context, Next, Time, atomic};

/// Grouped by the key that they want.
type Takes<M, T> = Claims<M, Option<u64>, Option<u64>, T>;

/// Items `I`, each under a key, for jobs `M` that ask for one key or for any. Several items may have one key.
///
/// A job gets the oldest item that suits it. Jobs that could have the same item go by priority and then by arrival,
/// and one that must wait holds up no other.
///
/// ```
/// # use devs_core::{blocks::*, prelude::*};
/// coupled! {
///     struct Assembly { frames: Source, doors: Source, rack: Store<Job>, built: Sink<(Job, Job)> }
///     doors.job.map(|door| Claim::new(door, door.id)) -> rack.put;
///     frames.job.map(|frame| Claim::new(frame, Some(frame.id))) -> rack.take;
///     rack.taken -> built.job;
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
        /// A job and the key that it wants, or `None` for any.
        take: Claim<M, Option<u64>, T>,
        /// An item and its key. It waits while the store is full.
        put: Claim<I, u64, T>,
        /// Takes waiting claims out.
        withdraw: Withdraw,
    ),
    out(
        /// A job with its item.
        taken: (M, I),
        /// The key of an item that has found a place.
        stored: u64,
        /// A job that leaves without an item.
        lost: Lost<M, T>,
        /// An item that leaves without having found a place.
        lost_item: Lost<I, T>,
        /// There are fewer items than the number to `reorder_below`. It is not sent again until that has been regained.
        low,
        /// Each claim on `take` as it leaves, if the store is `recording`.
        record: Record<M, T>,
    ),
    watch(level(), waiting()),
    show = super::summaries::store,
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "I: serde::Deserialize<'de>, M: serde::Deserialize<'de>")))]
pub struct Store<I, M = Job, T: Time = f64> {
    capacity: usize,
    /// By key and then by age, and the key of each by age alone.
    items: Sorted<(u64, u64), I>,
    ages: Sorted<u64, u64>,
    shelved: u64,
    takes: Takes<M, T>,
    puts: Claims<I, u64, (), T>,
    #[cfg_attr(feature = "serde", serde(alias = "stock"))]
    levels: TimeWeighted<T>,
    #[cfg_attr(feature = "serde", serde(default))]
    reorder_below: f64,
    #[cfg_attr(feature = "serde", serde(default))]
    has_reordered: bool,
    #[cfg_attr(feature = "serde", serde(default))]
    sends_low: bool,
    absence: Absence<T>,
    taken: Vec<(M, I)>,
    stored: Vec<u64>,
    /// Keys that have a new item or a new claim. No other can have both. It is empty between transitions.
    #[cfg_attr(feature = "serde", serde(skip))]
    touched: Vec<u64>,
}

impl<I, M, T: Time> Store<I, M, T> {
    /// A store without a bound that starts with these pairs of a key and an item.
    pub fn new(items: impl IntoIterator<Item = (u64, I)>) -> Self {
        let mut store = Self {
            capacity: usize::MAX,
            items: Sorted::new(),
            ages: Sorted::new(),
            shelved: 0,
            takes: Claims::new(),
            puts: Claims::new(),
            levels: TimeWeighted::default(),
            reorder_below: 0.0,
            has_reordered: false,
            sends_low: false,
            absence: Absence::default(),
            taken: Vec::new(),
            stored: Vec::new(),
            touched: Vec::new(),
        };
        items.into_iter().for_each(|(key, item)| store.shelve(key, item));
        store
    }

    /// Holds at most so many `items`.
    #[must_use]
    pub fn capacity(self, items: usize) -> Self {
        Self { capacity: items, ..self }
    }

    /// Sends `low` when it holds fewer than so many `items`, whatever their keys.
    #[must_use]
    pub fn reorder_below(mut self, items: usize) -> Self {
        self.reorder_below = items as f64;
        self
    }

    /// Sends a [`Record`] of each claim on `take` on the port `record`.
    #[must_use]
    pub fn recording(mut self) -> Self {
        self.takes.is_recording = true;
        self
    }

    stock!();

    /// How many items it holds.
    pub fn level(&self) -> usize {
        self.items.len()
    }

    /// Each item that it holds with its key, in order of the keys.
    pub fn items(&self) -> impl Iterator<Item = (u64, &I)> {
        self.items.iter().map(|((key, _), item)| (key, item))
    }

    fn shelve(&mut self, key: u64, item: I) {
        self.items.insert((key, self.shelved), item);
        self.ages.insert(self.shelved, key);
        self.shelved += 1;
    }
}

impl<I: Clone, M: Clone, T: Time> Store<I, M, T> {
    /// A record of each claim on `take` that is still waiting, in order of arrival.
    pub fn unfinished(&self) -> impl Iterator<Item = Record<M, T>> {
        by_arrival(self.takes.unfinished())
    }

    fn receive(&mut self, input: &mut StoreInputs<I, M, T>, now: T) -> Result<(), &'static str> {
        for which in input.withdraw.drain() {
            self.takes.withdraw(which, now);
            self.puts.withdraw(which, now);
        }
        self.touched.extend(input.take.iter().rev().filter_map(|claim| claim.wants));
        input.take.drain().try_for_each(|claim| self.takes.add(claim.wants, claim, now))?;
        input.put.drain().try_for_each(|claim| self.puts.add((), claim, now))
    }

    fn put_one(&mut self, now: T) -> bool {
        let has_room = self.items.len() < self.capacity;
        let Some(claim) = has_room.then(|| self.puts.meet((), now)).flatten() else { return false };
        self.shelve(claim.wants, claim.job);
        self.note_delivery(level(self.level()));
        self.stored.push(claim.wants);
        self.touched.push(claim.wants);
        true
    }

    fn take_one(&mut self, now: T) -> bool {
        // While someone takes any item, the oldest goes: to that one, or to an earlier claim for its key.
        let oldest = self.ages.iter().next().map(|(_, &key)| key);
        if let (Some((turn, _)), Some(key)) = (self.takes.first(None), oldest) {
            let is_outranked = self.takes.first(Some(key)).is_some_and(|(other, _)| other < turn);
            return self.hand_over(key, is_outranked.then_some(key), now).is_some();
        }
        while let Some(&key) = self.touched.last() {
            if self.hand_over(key, Some(key), now).is_some() {
                return true;
            }
            self.touched.pop();
        }
        false
    }

    /// Gives the oldest item of `key` to the first claim of `group`, if there are both.
    fn hand_over(&mut self, key: u64, group: Option<u64>, now: T) -> Option<()> {
        let (place, _) = self.items.after(|place| place.0 < key).next().filter(|(place, _)| place.0 == key)?;
        let claim = self.takes.meet(group, now)?;
        self.ages.remove(place.1);
        self.items.remove(place).map(|item| self.taken.push((claim.job, item)))
    }

    /// Ends a transition.
    fn settle(&mut self, now: T) -> Next<Self> {
        while self.put_one(now) || self.take_one(now) || self.takes.renege(now) || self.puts.renege(now) {}
        match self.plan(level(self.level()), now) {
            due if due > now => Next::until(StoreState::Idle, due),
            _ => Next::enter(StoreState::Sending),
        }
    }

    fn start(&mut self, now: T) -> Result<(), &'static str> {
        if self.capacity < self.items.len().max(1) {
            return Err("a store needs room for at least one item, and for those that it starts with");
        }
        if self.reorder_below > self.capacity as f64 {
            return Err("a store cannot reorder below more items than it has room for");
        }
        self.resume(now)
    }
}

impl<I: Clone + Debug, M: Clone + Debug, T: Time> Behavior for Store<I, M, T> {
    const CAN_DEADLOCK: bool = true;

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.taken.extend(self.taken.iter().cloned());
        out.stored.extend(self.stored.iter().copied());
        out.lost.extend(self.takes.lost.iter().cloned());
        out.record.extend(self.takes.records.iter().cloned());
        out.lost_item.extend(self.puts.lost.iter().cloned());
        out.low.extend(self.sends_low.then_some(()));
    }

    transitions!();

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        self.start(cx.now()).map_or_else(Next::fail, |()| self.settle(cx.now()))
    }

    fn end_life(&mut self, cx: Context<Self>) {
        self.pause(cx.now());
    }

    // The store is full of what nobody wants, and what is wanted cannot get in.
    fn list_deadlocked(&self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        let wanted = || self.puts.iter().filter_map(|put| Some((put, self.takes.first(Some(put.wants))?.1)));
        for (put, take) in wanted() {
            add(format_args!("{:?} waits for {:?}, which waits for room", take.job, put.job));
        }
    }
}

impl<I, M, T: Time> ResetStatistics<T> for Store<I, M, T> {
    fn reset_statistics(&mut self, now: T) {
        self.forget_before(now);
    }
}
