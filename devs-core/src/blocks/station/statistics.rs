//! What a station measures of itself.

use alloc::vec::Vec;

use crate::Time;
use crate::blocks::Outcome;
use crate::blocks::durations::later;
use crate::stats::{Quantiles, Tally, TimeWeighted};

/// What a [`Station`](super::Station) has measured since its start or the end of its warm-up. Times are in seconds.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct StationStatistics<T: Time = f64> {
    /// The number of jobs in line.
    pub waiting: LineLengths<T>,
    /// The number of servers at work.
    pub busy: TimeWeighted<T>,
    /// The number of servers that hold a job which the next station has not let in.
    pub blocked: TimeWeighted<T>,
    /// The number of servers on shift that have broken down.
    pub down: TimeWeighted<T>,
    /// The number of servers on shift, with those that stay on to finish a job.
    pub on_shift: TimeWeighted<T>,
    /// Class 0, which most jobs have, and the classes from 1.
    first: JobStatistics,
    others: Vec<JobStatistics>,
    /// The end of the warm-up.
    pub(super) start: T,
}

impl<T: Time> StationStatistics<T> {
    /// The figures of the jobs of one class.
    pub fn class(&self, class: usize) -> &JobStatistics {
        static NO_JOBS: JobStatistics = JobStatistics::new();
        class.checked_sub(1).map_or(&self.first, |other| self.others.get(other).unwrap_or(&NO_JOBS))
    }

    /// The figures of all jobs, added up from the classes.
    pub fn all(&self) -> JobStatistics {
        let mut all = self.first.clone();
        self.others.iter().for_each(|class| all.merge(class));
        all
    }

    /// The figures of `class`, if what happens at `now` counts.
    #[inline(always)]
    pub(super) fn measuring(&mut self, class: u16, now: T) -> Option<&mut JobStatistics> {
        (now >= self.start).then(|| if class == 0 { &mut self.first } else { self.other(class) })
    }

    #[inline(never)]
    fn other(&mut self, class: u16) -> &mut JobStatistics {
        let class = usize::from(class);
        if self.others.len() < class {
            self.others.resize(class, JobStatistics::new());
        }
        &mut self.others[class - 1]
    }

    /// Forgets everything, and measures from `now` or from the end of the warm-up.
    pub(super) fn reset(&mut self, now: T) {
        let start = later(now, self.start);
        self.servers().for_each(|level| level.forget_before(start));
        self.waiting.forget_before(start);
        (self.first, self.others) = (JobStatistics::new(), Vec::new());
    }

    pub(super) fn pause(&mut self, now: T) {
        self.servers().for_each(|level| level.pause(now));
        self.waiting.set(now, self.waiting.length);
        self.waiting.is_paused = true;
    }

    pub(super) fn resume(&mut self, now: T) {
        // A run ends without a word, and a level is set only when it changes. All count up to the last event.
        if !self.waiting.is_paused {
            self.pause(later(self.waiting.changed, self.busy.changed()));
        }
        let start = later(now, self.start);
        self.servers().for_each(|level| level.resume(start));
        (self.waiting.changed, self.waiting.is_paused) = (start, false);
    }

    fn servers(&mut self) -> impl Iterator<Item = &mut TimeWeighted<T>> {
        [&mut self.busy, &mut self.blocked, &mut self.down, &mut self.on_shift].into_iter()
    }
}

/// What a [`Station`](super::Station) has measured of some of its jobs. Times are in seconds.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct JobStatistics {
    /// Jobs that came, whether or not they stayed. One that was offered counts when it is let in.
    pub arrived: u64,
    /// Jobs whose service has ended.
    pub served: u64,
    /// Jobs that found no room.
    pub rejected: u64,
    /// Jobs that found the line too long.
    pub balked: u64,
    /// Jobs whose patience ran out.
    pub reneged: u64,
    /// Jobs that a message took out.
    pub withdrawn: u64,
    /// Jobs that were lost to an interruption.
    pub interrupted: u64,
    /// The time from a job's arrival to the first start of its service, zeros included.
    pub wait: Tally,
    /// The quantiles of the same times.
    pub wait_quantiles: Quantiles,
    /// The time in line of the jobs that left it before any service.
    pub wait_in_vain: Tally,
    /// The time from a served job's arrival until it left.
    pub stay: Tally,
}

impl JobStatistics {
    const fn new() -> Self {
        Self {
            arrived: 0,
            served: 0,
            rejected: 0,
            balked: 0,
            reneged: 0,
            withdrawn: 0,
            interrupted: 0,
            wait: Tally::new(),
            wait_quantiles: Quantiles::new(),
            wait_in_vain: Tally::new(),
            stay: Tally::new(),
        }
    }

    fn merge(&mut self, other: &Self) {
        self.arrived += other.arrived;
        self.served += other.served;
        self.rejected += other.rejected;
        self.balked += other.balked;
        self.reneged += other.reneged;
        self.withdrawn += other.withdrawn;
        self.interrupted += other.interrupted;
        self.wait.merge(&other.wait);
        self.wait_quantiles.merge(&other.wait_quantiles);
        self.wait_in_vain.merge(&other.wait_in_vain);
        self.stay.merge(&other.stay);
    }

    #[inline]
    pub(super) fn count_loss(&mut self, outcome: Outcome) {
        match outcome {
            Outcome::Rejected => self.rejected += 1,
            Outcome::Balked => self.balked += 1,
            Outcome::Reneged => self.reneged += 1,
            Outcome::Withdrawn => self.withdrawn += 1,
            Outcome::Interrupted => self.interrupted += 1,
            Outcome::Served | Outcome::Waiting | Outcome::InService | Outcome::Blocked => {}
        }
    }
}

/// How long a line has had each length. A length that held for no time, between two steps, does not count.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub struct LineLengths<T: Time = f64> {
    /// By length, up to the time `changed`.
    seconds: Vec<f64>,
    changed: T,
    length: usize,
    is_paused: bool,
}

impl<T: Time> LineLengths<T> {
    /// The mean length until `now`. NaN if no time has passed.
    pub fn mean(&self, now: T) -> f64 {
        self.integral(now) / self.seconds(now).sum::<f64>()
    }

    /// The length times the seconds that it held, summed until `now`.
    pub fn integral(&self, now: T) -> f64 {
        // The sum over `seconds(now)`, term for term, without its tests for each: a reward reads this at every decision.
        let (shorter, rest) = self.seconds.split_at(self.length.min(self.seconds.len()));
        let (present, longer) = rest.split_first().unwrap_or((&0.0, &[]));
        let add = |sum: f64, first: usize, run: &[f64]| {
            run.iter().fold((sum, first as f64), |(sum, length), seconds| (sum + length * seconds, length + 1.0)).0
        };
        add(add(0.0, 0, shorter) + self.length as f64 * (present + self.latest(now)), self.length + 1, longer)
    }

    /// The greatest length until `now`.
    pub fn longest(&self, now: T) -> usize {
        self.seconds(now).rposition(|seconds| seconds > 0.0).unwrap_or(0)
    }

    /// The share of the time until `now` that the line had each length, from 0 to the longest.
    pub fn shares(&self, now: T) -> impl Iterator<Item = f64> {
        let total: f64 = self.seconds(now).sum();
        self.seconds(now).take(self.longest(now) + 1).map(move |seconds| seconds / total)
    }

    /// The seconds for which the present length has held.
    fn latest(&self, now: T) -> f64 {
        if now > self.changed && !self.is_paused { (now - self.changed).as_secs_f64() } else { 0.0 }
    }

    fn seconds(&self, now: T) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator {
        let latest = self.latest(now);
        let of =
            move |length| self.seconds.get(length).unwrap_or(&0.0) + if length == self.length { latest } else { 0.0 };
        (0..self.seconds.len().max(self.length + 1)).map(of)
    }

    #[inline(always)]
    pub(super) fn set(&mut self, now: T, length: usize) {
        if now > self.changed {
            let seconds = (now - self.changed).as_secs_f64();
            match self.seconds.get_mut(self.length) {
                Some(sum) => *sum += seconds,
                None => self.lengthen(seconds),
            }
            self.changed = now;
        }
        self.length = length;
    }

    #[cold]
    fn lengthen(&mut self, seconds: f64) {
        self.seconds.resize(self.length, 0.0);
        self.seconds.push(seconds);
    }

    fn forget_before(&mut self, start: T) {
        self.changed = if self.seconds.is_empty() { start } else { later(start, self.changed) };
        self.seconds.clear();
    }
}
