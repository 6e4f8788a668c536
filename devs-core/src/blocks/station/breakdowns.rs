//! When each server of a station fails, and when it is whole again.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use super::Interruption;
use crate::Time;
use crate::blocks::Durations;
use crate::blocks::absence::Away;
use crate::blocks::line::Calendar;
use crate::random::{Random, Reseed};

const MOST_SERVERS: usize = 1 << 20;

/// Servers are numbered from 0, and the first so many are on shift. One wears only then, but is repaired at any time.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(bound = ""))]
pub(super) struct Breakdowns<T: Time> {
    lives: Durations<T>,
    /// Without these, a message ends each repair.
    repairs: Option<Durations<T>>,
    pub(super) interruption: Interruption,
    /// Tells which job a failure hits, if any.
    pub(super) random: Random,
    health: Vec<Health<T>>,
    on_shift: usize,
    /// How many of those on shift are down.
    pub(super) down: usize,
    /// The next failure or end of repair, for each server that has one.
    changes: Calendar<T, usize>,
    awaiting_repair: VecDeque<usize>,
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Health<T> {
    Wearing,
    /// Off shift, with so much life left.
    Resting(T),
    Down,
}

impl<T: Time> Breakdowns<T> {
    pub(super) fn new(lives: Durations<T>, repairs: Option<Durations<T>>, interruption: Interruption) -> Self {
        let (random, health, changes) = (lives.spare_stream(), Vec::new(), Calendar::new());
        let awaiting_repair = VecDeque::new();
        Self { lives, repairs, interruption, random, health, on_shift: 0, down: 0, changes, awaiting_repair }
    }

    /// Goes on after being `away`, or else starts with new servers.
    pub(super) fn start(&mut self, away: Option<Away<T>>) {
        match away {
            Some(_) => self.changes.postpone(away),
            None => {
                (self.health, self.changes, self.awaiting_repair) = (Vec::new(), Calendar::new(), VecDeque::new());
                (self.on_shift, self.down) = (0, 0);
            }
        }
    }

    pub(super) fn set_on_shift(&mut self, servers: usize, now: T) -> Result<(), &'static str> {
        if servers > MOST_SERVERS {
            return Err("a station that breaks down has at most 1,048,576 servers");
        }
        while self.health.len() < servers {
            self.health.push(Health::Resting(self.lives.draw()?));
        }
        self.changes.retain(|failure, &server| {
            let goes_home = server >= servers && matches!(self.health[server], Health::Wearing);
            if goes_home {
                self.health[server] = Health::Resting(failure - now);
            }
            !goes_home
        });
        (self.on_shift, self.down) = (servers, 0);
        (0..servers).for_each(|server| self.come_on_shift(server, now));
        Ok(())
    }

    pub(super) fn next_change(&self) -> T {
        self.changes.first_time().unwrap_or(T::INFINITY)
    }

    pub(super) fn changes_due(&self, now: T) -> usize {
        self.changes.due(now).count()
    }

    /// Makes one of the changes that are due, and says whether that was a failure.
    pub(super) fn change(&mut self, now: T) -> Result<bool, &'static str> {
        let Some(server) = self.changes.pop_due(now) else { return Ok(false) };
        if matches!(self.health[server], Health::Down) {
            return self.mend(server, now).map(|()| false);
        }
        self.health[server] = Health::Down;
        self.down += 1;
        match &mut self.repairs {
            Some(repairs) => self.changes.push(now + repairs.draw()?, server),
            None => self.awaiting_repair.push_back(server),
        }
        Ok(true)
    }

    /// Ends the repair that has been awaited the longest, if there is one.
    pub(super) fn repair(&mut self, now: T) -> Option<Result<(), &'static str>> {
        self.awaiting_repair.pop_front().map(|server| self.mend(server, now))
    }

    fn mend(&mut self, server: usize, now: T) -> Result<(), &'static str> {
        self.health[server] = Health::Resting(self.lives.draw()?);
        if server < self.on_shift {
            self.down -= 1;
            self.come_on_shift(server, now);
        }
        Ok(())
    }

    fn come_on_shift(&mut self, server: usize, now: T) {
        match self.health[server] {
            Health::Resting(life) => {
                self.health[server] = Health::Wearing;
                self.changes.push(now + life, server);
            }
            Health::Down => self.down += 1,
            Health::Wearing => {}
        }
    }
}

impl<T: Time> Reseed for Breakdowns<T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.lives.__each_stream(visit);
        self.repairs.__each_stream(visit);
        self.random.__each_stream(visit);
    }
}
