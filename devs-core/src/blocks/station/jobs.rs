//! A job's way through a station: in, into line, into service, and out.
//!
//! With `PLAIN`, a function takes it that nothing in `Rare` is in use but the number of servers.

use core::cmp::Reverse;

use super::discipline::{Discipline, Rank};
use super::slab::Handle;
use super::{Record, Station, Visit, Word};
use crate::Time;
use crate::blocks::durations::{checked, level};
use crate::blocks::line::key;
use crate::blocks::{Durations, Lost, Outcome, Withdraw};

/// A job that is in the station.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Guest<M, T> {
    pub(super) job: M,
    pub(super) class: u16,
    pub(super) id: Option<u64>,
    pub(super) rank: Rank,
    pub(super) stage: Stage,
    pub(super) is_overtime: bool,
    pub(super) arrival: T,
    pub(super) start: Option<T>,
    /// The service that it needs when it next starts, once that is known.
    pub(super) work: Option<T>,
    /// When its service ended, if it is blocked.
    pub(super) end: T,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Stage {
    Waiting,
    InService,
    Blocked,
}

impl<M: Clone, T: Time> Guest<M, T> {
    /// The service that it needs, drawn now if need be: from its class's durations, or else from the `usual` ones.
    #[inline(always)]
    fn work(&mut self, usual: &mut Durations<T>, by_class: &mut [(usize, Durations<T>)]) -> Result<T, &'static str> {
        if let Some(work) = self.work {
            return Ok(work);
        }
        let own = by_class.iter_mut().find(|own| own.0 == usize::from(self.class));
        Ok(*self.work.insert(own.map_or(usual, |own| &mut own.1).draw()?))
    }

    pub(super) fn record(&self, outcome: Outcome, end: Option<T>, now: T) -> Record<M, T> {
        let (job, class, blocked) = (self.job.clone(), self.class.into(), end.map_or(T::ZERO, |end| now - end));
        Record { job, class, arrival: self.arrival, start: self.start, end, blocked, outcome }
    }
}

/// How many void entries a line may hold beyond one for each waiting job.
const SLACK: usize = 16;

impl<M: Clone, T: Time> Station<M, T> {
    /// Counts a job in, and gives it a slot.
    #[inline(always)]
    pub(super) fn enter(&mut self, visit: Visit<M, T>, now: T) -> Result<Handle, &'static str> {
        let class = u16::try_from(visit.class).or(Err("a class is a number below 65,536"))?;
        if let Some(statistics) = self.statistics.measuring(class, now) {
            statistics.arrived += 1;
        }
        self.arrivals += 1;
        Ok(self.guests.insert(Guest {
            job: visit.job,
            class,
            id: visit.id,
            rank: (Reverse(visit.priority), self.arrivals),
            stage: Stage::Waiting,
            is_overtime: false,
            arrival: now,
            start: None,
            work: visit.service.map(checked).transpose()?,
            end: now,
        }))
    }

    /// Lets a job in. With `PLAIN` it comes alone, takes a free server at once, and the level that it changes is noted.
    #[inline(always)]
    pub(super) fn admit<const PLAIN: bool>(&mut self, visit: Visit<M, T>, now: T) -> Result<(), &'static str> {
        // Each job draws, whether or not it waits, so that a change of servers leaves each one its patience.
        let patience = match (visit.patience, &mut self.patience) {
            (Some(own), _) => Some(checked(own)?),
            (None, Some(durations)) => Some(durations.draw()?),
            (None, None) => None,
        };
        let priority = Reverse(visit.priority);
        let guest = self.enter(visit, now)?;
        if PLAIN && self.ends.len() < self.seats {
            return self.serve::<PLAIN>(guest, now).map(|_| self.note_busy(now));
        }
        let number = if PLAIN { self.arrivals } else { self.rank(guest.slot)? };
        // In a plain station, the numbers rise.
        self.line.push_after((priority, number), guest, |last| {
            if PLAIN { last.0 <= priority } else { last <= (priority, number) }
        });
        self.waiting += 1;
        if PLAIN {
            self.statistics.waiting.set(now, self.waiting);
        }
        if let Some(patience) = patience {
            self.limit(guest, now + patience);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn note_busy(&mut self, now: T) {
        self.statistics.busy.set_unpaused(now, level(self.ends.len()));
    }

    /// Turns a new job's number of arrival into its place by the discipline, and gives that.
    fn rank(&mut self, slot: usize) -> Result<u64, &'static str> {
        let (priority, number) = self.guests[slot].rank;
        self.guests[slot].rank.1 = match &mut self.rare.discipline {
            Discipline::Fifo | Discipline::ProcessorSharing => number,
            Discipline::Lifo => !number,
            Discipline::Random(random) => self.rare.lottery.draw(priority, random),
            Discipline::ShortestFirst => key(self.guests[slot].work(&mut self.service, &mut self.rare.services)?),
        };
        Ok(self.guests[slot].rank.1)
    }

    #[inline(never)]
    fn limit(&mut self, guest: Handle, end: T) {
        if self.limits.len() > 2 * self.waiting + SLACK {
            self.limits.retain(|&guest| self.guests.get(guest).is_some());
        }
        self.limits.push(key(end), guest);
    }

    /// Gives the free servers to the first in line.
    #[inline(always)]
    pub(super) fn call_waiting<const PLAIN: bool>(&mut self, now: T) -> Result<(), &'static str> {
        while self.waiting > 0
            && self.ends.len() < self.seats
            && let Some(guest) = self.line.pop()
        {
            self.waiting -= usize::from(self.serve::<PLAIN>(guest, now)?);
        }
        Ok(())
    }

    /// The highest priority in line.
    pub(super) fn first_priority(&mut self) -> Option<i64> {
        loop {
            let (rank, &guest) = self.line.first()?;
            if self.guests.get(guest).is_some() {
                return Some(rank.0.0);
            }
            self.line.pop();
        }
    }

    /// Starts a service, and says whether it did: not if the handle is void.
    #[inline(always)]
    fn serve<const PLAIN: bool>(&mut self, handle: Handle, now: T) -> Result<bool, &'static str> {
        let clock = if PLAIN { now } else { self.service_clock(now) };
        let Some(guest) = self.guests.renew(handle) else { return Ok(false) };
        let work = guest.work(&mut self.service, if PLAIN { &mut [] } else { &mut self.rare.services })?;
        guest.stage = Stage::InService;
        if !PLAIN {
            self.rare.least_priority = self.rare.least_priority.min(guest.rank.0.0);
            if let Discipline::Random(_) = self.rare.discipline {
                self.rare.lottery.call(guest.rank);
            }
        }
        if PLAIN || guest.start.is_none() {
            guest.start = Some(now);
            if let Some(statistics) = self.statistics.measuring(guest.class, now) {
                let wait = (now - guest.arrival).as_secs_f64();
                statistics.wait.record(wait);
                statistics.wait_quantiles.record(wait);
            }
        }
        self.ends.push(clock + work, handle.slot);
        Ok(true)
    }

    /// The time `now` on the clock of `ends`.
    pub(super) fn service_clock(&self, now: T) -> T {
        self.rare.sharing.as_ref().map_or(now, |sharing| sharing.clock)
    }

    /// Ends the services that the output function has sent on. `clock` is `now` on the clock of `ends`.
    #[inline(always)]
    pub(super) fn finish<const PLAIN: bool>(&mut self, clock: T, now: T) {
        self.ends.for_each_due(
            clock,
            #[inline(always)]
            |&slot| {
                if !PLAIN && self.rare.is_blocking {
                    let guest = &mut self.guests[slot];
                    (guest.stage, guest.end) = (Stage::Blocked, now);
                    self.rare.blocked += 1;
                    self.statistics.measuring(guest.class, now).into_iter().for_each(|class| class.served += 1);
                    return;
                }
                let guest = self.guests.remove(slot);
                if !PLAIN {
                    self.rare.overtime -= usize::from(guest.is_overtime);
                }
                if let Some(statistics) = self.statistics.measuring(guest.class, now) {
                    statistics.served += 1;
                    statistics.stay.record((now - guest.arrival).as_secs_f64());
                }
            },
        );
        self.ends.remove_due(clock);
    }

    /// Lets go of a job that the next station has let in.
    pub(super) fn release(&mut self, guest: Handle, now: T) -> Result<(), &'static str> {
        if self.guests.get(guest).is_none_or(|guest| guest.stage != Stage::Blocked) {
            return Err("the receipt on `release` is of another station, or has come before");
        }
        let guest = self.guests.remove(guest.slot);
        self.rare.blocked -= 1;
        self.rare.overtime -= usize::from(guest.is_overtime);
        if let Some(statistics) = self.statistics.measuring(guest.class, now) {
            statistics.stay.record((now - guest.arrival).as_secs_f64());
        }
        if self.rare.is_recording {
            self.outbox.push(Word::Record(guest.record(Outcome::Served, Some(guest.end), now)));
        }
        Ok(())
    }

    /// Sends away those whose patience has run out, and gives the time at which the next one's will.
    #[inline(never)]
    pub(super) fn renege(&mut self, now: T) -> T {
        while let Some((end, &guest)) = self.limits.first() {
            if self.guests.get(guest).is_some() {
                // A service that is due and not yet sent, as in Classic mode, frees a server in time.
                if T::from_key(end) > now || self.ends.first_time().is_some_and(|end| end <= self.service_clock(now)) {
                    return T::from_key(end);
                }
                self.leave_line(guest.slot, Outcome::Reneged, now);
            }
            self.limits.pop();
        }
        T::INFINITY
    }

    pub(super) fn withdraw(&mut self, which: Withdraw, now: T) {
        let mut chosen = core::mem::take(&mut self.rare.chosen);
        let taken = self.guests.iter().filter(|(_, guest)| which.takes(guest.class.into(), guest.id));
        chosen.extend(taken.map(|(handle, _)| handle));
        chosen.sort_unstable();
        for Handle { slot, .. } in chosen.drain(..) {
            match (self.guests[slot].stage, which) {
                (Stage::Waiting, _) => self.leave_line(slot, Outcome::Withdrawn, now),
                (Stage::InService, Withdraw::Abort(_)) => {
                    self.guests[slot].work = Some(self.stop_service(slot, now));
                    self.lose(slot, Outcome::Withdrawn, now);
                }
                _ => {}
            }
        }
        self.rare.chosen = chosen;
    }

    fn leave_line(&mut self, slot: usize, outcome: Outcome, now: T) {
        let guest = &self.guests[slot];
        if let Some(statistics) = self.statistics.measuring(guest.class, now).filter(|_| guest.start.is_none()) {
            statistics.wait_in_vain.record((now - guest.arrival).as_secs_f64());
        }
        self.lose(slot, outcome, now);
        self.waiting -= 1;
        if self.line.len() > 2 * self.waiting + SLACK {
            self.line.retain(|&guest| self.guests.get(guest).is_some());
        }
    }

    /// Sends away a job that neither waits nor is served.
    pub(super) fn lose(&mut self, slot: usize, outcome: Outcome, now: T) {
        let guest = self.guests.remove(slot);
        if let Some(statistics) = self.statistics.measuring(guest.class, now) {
            statistics.count_loss(outcome);
        }
        if self.rare.is_recording {
            self.outbox.push(Word::Record(guest.record(outcome, Some(now), now)));
        }
        self.outbox.push(Word::Lost(Lost { job: guest.job, outcome, remaining: guest.start.and(guest.work) }));
    }
}
