//! The block that sends listed messages at listed times.

use alloc::collections::VecDeque;
use core::cmp::Ordering;

use super::Job;
use super::durations::checked;
use crate::{Context, Next, Time, atomic, behavior};

/// Sends each message of a list at its time: a timetable, or arrivals that were recorded.
///
/// The times are those of the run, in any order. Messages with the same time go together, in the order of the list.
///
/// ```
/// use devs_core::blocks::ListSource;
///
/// let trains = ListSource::new([(480.0, "express"), (495.5, "local")]);
/// ```
#[atomic(
    states(
        /// About to look at the list.
        Starting = 0,
        /// Waiting for the next time on the list.
        Running = _,
        /// The list is finished.
        Stopped = INF,
    ),
    out(
        /// Each message of the list.
        job: M,
    ),
    watch(pending()),
    show = |source, _, f| write!(f, "{} left to send", source.pending()),
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct ListSource<M = Job, T: Time = f64> {
    list: VecDeque<(T, M)>,
}

impl<M, T: Time> ListSource<M, T> {
    /// A source of these pairs of a time and a message.
    pub fn new(list: impl IntoIterator<Item = (T, M)>) -> Self {
        let mut list: VecDeque<_> = list.into_iter().collect();
        // Faulty times sort first, where the run finds them at once.
        let order = |time: &T| checked(*time).ok();
        list.make_contiguous().sort_by(|(a, _), (b, _)| order(a).partial_cmp(&order(b)).unwrap_or(Ordering::Equal));
        Self { list }
    }

    /// How many messages are still to be sent.
    pub fn pending(&self) -> usize {
        self.list.len()
    }

    fn due(&self, now: T) -> impl Iterator<Item = &M> {
        self.list.iter().take_while(move |(time, _)| *time <= now).map(|(_, message)| message)
    }
}

#[behavior(crate = crate)]
impl<M: Clone, T: Time> ListSource<M, T> {
    #[internal(Starting)]
    fn plan(&mut self, cx: Context<Self>) -> Next<Self> {
        match self.list.front() {
            Some(&(time, _)) if time >= cx.now() => Next::until(ListSourceState::Running, time),
            Some(_) => Next::fail("a time on the list is before the source's start, or not a number"),
            None => Next::enter(ListSourceState::Stopped),
        }
    }

    #[output(Running => job)]
    fn send(&self, cx: Context<Self>) -> impl Iterator<Item = M> {
        self.due(cx.now()).cloned()
    }

    #[internal(Running)]
    fn advance(&mut self, cx: Context<Self>) -> Next<Self> {
        let sent = self.due(cx.now()).count();
        self.list.drain(..sent);
        self.plan(cx)
    }
}
