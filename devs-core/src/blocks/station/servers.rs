//! How a station's servers come and go, and what becomes of the jobs in their hands.

use core::cmp::Reverse;

use super::jobs::Stage;
use super::{Discipline, Station, Word};
use crate::Time;
use crate::blocks::Outcome;
use crate::blocks::line::key;

/// What becomes of a job that loses its server.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Interruption {
    /// It takes its old place in line, and later gets the rest of its service.
    Resume,
    /// It takes its old place in line, and later gets the same service from the start.
    Restart,
    /// It leaves by the port `lost`.
    Lose,
}

/// What becomes of the jobs in hand when the number of a station's servers changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Handover {
    /// They are finished, and no service starts until fewer are under way than there are servers. The default.
    Finish,
    /// Each shift is a new crew, which starts at once while the old one finishes its jobs.
    Overtime,
    /// Those for which no server is left are interrupted: the lowest priority, and of those the last to start.
    Interrupt(Interruption),
}

impl<M: Clone, T: Time> Station<M, T> {
    /// How many of the servers on shift are neither down nor blocked, with those on overtime.
    pub(super) fn able(&self) -> usize {
        let unable = self.down() + self.rare.blocked - self.blocked_and_down();
        self.rare.servers.saturating_add(self.rare.overtime).saturating_sub(unable)
    }

    pub(super) fn down(&self) -> usize {
        self.rare.breakdowns.as_ref().map_or(0, |breakdowns| breakdowns.down)
    }

    pub(super) fn blocked_and_down(&self) -> usize {
        self.rare.blocked_and_down.min(self.down()).min(self.rare.blocked)
    }

    /// Follows any change of the servers.
    pub(super) fn count_seats(&mut self) {
        self.rare.blocked_and_down = self.blocked_and_down();
        self.seats = if self.rare.sharing.is_some() && self.able() > 0 { usize::MAX } else { self.able() };
    }

    pub(super) fn set_servers(&mut self, servers: usize, now: T) -> Result<(), &'static str> {
        self.rare.servers = servers;
        if let Some(breakdowns) = &mut self.rare.breakdowns {
            breakdowns.set_on_shift(servers, now)?;
        }
        match self.rare.handover {
            // Under processor sharing, jobs only go faster or slower.
            _ if self.rare.sharing.is_some() => {}
            Handover::Finish => {}
            Handover::Overtime => {
                self.guests.iter_mut().for_each(|guest| guest.is_overtime = guest.stage != Stage::Waiting);
                self.rare.overtime = self.ends.len() + self.rare.blocked;
            }
            Handover::Interrupt(interruption) => {
                while self.ends.len() - self.ends.due(now).count() > self.able()
                    && let Some(slot) = self.weakest(now)
                {
                    self.interrupt(slot, interruption, now);
                }
            }
        }
        Ok(())
    }

    /// Makes the failures and the ends of repairs that are due.
    pub(super) fn wear(&mut self, now: T) -> Result<(), &'static str> {
        // Those that these bring about wait for the next step, where the limit on steps at one time can see them.
        for _ in 0..self.rare.breakdowns.as_ref().map_or(0, |breakdowns| breakdowns.changes_due(now)) {
            if let Some(breakdowns) = &mut self.rare.breakdowns
                && breakdowns.change(now)?
            {
                let (hit, interruption) =
                    (breakdowns.random.below(self.rare.servers + 1 - breakdowns.down), breakdowns.interruption);
                self.outbox.push(Word::Failed);
                self.hit(hit, interruption, now);
            }
        }
        Ok(())
    }

    /// Fails the server of this number, among those that were whole: the busy ones, the blocked, then the idle.
    fn hit(&mut self, server: usize, interruption: Interruption, now: T) {
        if self.rare.sharing.is_some() {
            return;
        }
        let mut busy = core::mem::take(&mut self.rare.chosen);
        busy.extend(self.interruptible(now).map(|slot| self.guests.handle(slot)));
        // The calendar's own order does not last through a snapshot.
        busy.sort_unstable();
        match busy.get(server) {
            Some(guest) => self.interrupt(guest.slot, interruption, now),
            None if server - busy.len() < self.rare.blocked - self.blocked_and_down() => {
                self.rare.blocked_and_down += 1;
            }
            None => {}
        }
        busy.clear();
        self.rare.chosen = busy;
    }

    /// The job whose server one of this `priority` may take.
    pub(super) fn victim(&mut self, priority: i64, now: T) -> Option<usize> {
        // With more jobs than seats, as after a shift, the server that came free would go home.
        let may_preempt =
            self.rare.preemption.is_some() && self.rare.sharing.is_none() && self.ends.len() == self.seats;
        if !may_preempt || priority <= self.rare.least_priority {
            return None;
        }
        let slot = self.weakest(now)?;
        self.rare.least_priority = self.guests[slot].rank.0.0;
        (priority > self.rare.least_priority).then_some(slot)
    }

    fn weakest(&self, now: T) -> Option<usize> {
        self.interruptible(now).min_by_key(|&slot| (self.guests[slot].rank.0.0, Reverse(self.guests.handle(slot))))
    }

    /// A service that is due is as good as over.
    fn interruptible(&self, now: T) -> impl Iterator<Item = usize> {
        self.ends.iter().filter(move |&(end, &slot)| end > now && !self.guests[slot].is_overtime).map(|(_, &slot)| slot)
    }

    pub(super) fn interrupt(&mut self, slot: usize, interruption: Interruption, now: T) {
        let remaining = self.stop_service(slot, now);
        let guest = &mut self.guests[slot];
        if interruption != Interruption::Restart {
            guest.work = Some(remaining);
            if let Discipline::ShortestFirst = self.rare.discipline {
                guest.rank.1 = key(remaining);
            }
        }
        if interruption == Interruption::Lose {
            self.lose(slot, Outcome::Interrupted, now);
        } else {
            guest.stage = Stage::Waiting;
            self.line.push(guest.rank, self.guests.handle(slot));
            self.waiting += 1;
        }
    }

    /// Takes a job from its server, and gives the service that it had left.
    pub(super) fn stop_service(&mut self, slot: usize, now: T) -> T {
        let (clock, mut remaining) = (self.service_clock(now), T::ZERO);
        self.ends.retain(|end, &other| {
            if other == slot {
                remaining = end - clock;
            }
            other != slot
        });
        self.rare.overtime -= usize::from(core::mem::take(&mut self.guests[slot].is_overtime));
        remaining
    }
}
