//! The order in which a station serves jobs of one priority.

use alloc::vec::Vec;
use core::cmp::Reverse;

use crate::Time;
use crate::blocks::durations::exponential;
use crate::random::Random;

/// A place in line: the priority, then a number from the discipline. The least goes first.
pub(super) type Rank = (Reverse<i64>, u64);

/// Which of the waiting jobs with the highest priority a [`Station`](super::Station) serves next.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Discipline {
    /// The one that came first.
    #[default]
    Fifo,
    /// The one that came last.
    Lifo,
    /// The one with the least service left. Service times are then drawn on arrival.
    ShortestFirst,
    /// Any, each as likely as the others. One that was interrupted goes before them.
    Random(Random),
    /// All at once, whatever their priorities: n jobs on fewer servers each go at servers / n of full speed.
    ProcessorSharing,
}

/// Makes a line that is kept in order give its jobs at random.
///
/// Each job draws an exponential number, counted from that of the last job called with its priority. Such numbers
/// have no memory, so however long a job has waited, it is as likely to hold the least as one that has just come.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Lottery {
    /// The last number called, by priority. The bits of floats that are not negative sort as they do.
    called: Vec<Rank>,
}

impl Lottery {
    pub(super) fn draw(&self, priority: Reverse<i64>, random: &mut Random) -> u64 {
        let last = self.find(priority).map_or(0, |place| self.called[place].1);
        (f64::from_bits(last) + exponential(random)).to_bits()
    }

    pub(super) fn call(&mut self, rank: Rank) {
        match self.find(rank.0) {
            Ok(place) => self.called[place] = rank.max(self.called[place]),
            Err(place) => self.called.insert(place, rank),
        }
    }

    /// When nobody waits, no number matters any more.
    pub(super) fn clear(&mut self) {
        self.called.clear();
    }

    fn find(&self, priority: Reverse<i64>) -> Result<usize, usize> {
        self.called.binary_search_by_key(&priority, |rank| rank.0)
    }
}

/// The clock of processor sharing: the service that each job in service has had since a common origin. The ends of
/// the services are times on this clock, so they stay as they are when its speed changes.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(super) struct Sharing<T: Time> {
    pub(super) clock: T,
    /// The time of the run at which `clock` was right.
    pub(super) since: T,
    speed: f64,
    /// The time of the run at which the first service ends.
    pub(super) first_end: Option<T>,
}

impl<T: Time> Sharing<T> {
    /// `first` is the first end, on this clock. Rounding must neither pass it nor miss it.
    pub(super) fn advance(&mut self, now: T, first: Option<T>) {
        let clock = self.clock + T::from_secs_f64((now - self.since).as_secs_f64() * self.speed);
        self.clock = match first {
            Some(first) if clock > first || self.first_end.is_some_and(|end| end <= now) => first,
            Some(_) => clock,
            None => T::ZERO,
        };
        self.since = now;
    }

    pub(super) fn plan(&mut self, servers: usize, jobs: usize, first: Option<T>) {
        self.speed = if servers < jobs { servers as f64 / jobs as f64 } else { 1.0 };
        self.first_end = first.filter(|&first| servers > 0 || first <= self.clock).map(|first| {
            let work = (first - self.clock).as_secs_f64();
            self.since + T::from_secs_f64(if work > 0.0 { work / self.speed } else { 0.0 })
        });
    }
}
