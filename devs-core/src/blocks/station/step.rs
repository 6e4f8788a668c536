//! A station's transitions: the order in which it weighs all that happens in one step.

use core::cmp::Reverse;
use core::fmt::{self, Debug};
use core::hint::cold_path;
use core::mem;

use super::jobs::Stage;
use super::{Receipt, Station, StationInputs, StationOutputs, StationState, Visit, Word};
use crate::blocks::Outcome;
use crate::blocks::durations::{checked_warm_up, earlier, level};
use crate::{Behavior, Context, Next, Time};

impl<M: Clone + Debug, T: Time> Behavior for Station<M, T> {
    const CAN_DEADLOCK: bool = true;

    #[inline]
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        if self.is_plain {
            self.ends.for_each_due(cx.now(), |&slot| out.done.send(self.guests[slot].job.clone()));
        } else {
            self.send_served(cx.now(), out);
        }
        if !self.outbox.is_empty() {
            self.send_words(out);
        }
    }

    #[inline]
    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        let now = cx.now();
        if !self.is_plain {
            let due = self.weigh_alone(now);
            return self.next(due);
        }
        self.outbox.clear();
        let busy = self.ends.len();
        self.finish::<true>(now, now);
        if self.waiting > 0 {
            if let Err(reason) = self.call_waiting::<true>(now) {
                return self.next(Err(reason));
            }
            self.statistics.waiting.set(now, self.waiting);
        }
        if self.ends.len() != busy {
            self.note_busy(now);
            if busy > self.seats {
                cold_path();
                // A server whom a message sent home has stayed to finish its job.
                self.statistics.on_shift.set(now, self.seats.max(self.ends.len()) as f64);
            }
        }
        self.next_plain(now)
    }

    #[inline]
    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let StationInputs { job, visit, servers, waiting_room, withdraw, release, repaired } = input;
        let others = visit.len() | servers.len() | waiting_room.len() | withdraw.len() | release.len() | repaired.len();
        if self.is_plain
            && others == 0
            && job.len() == 1
            && self.waiting < self.room
            && let Some(job) = job.drain().next()
        {
            return match self.admit::<true>(Visit::new(job), cx.now()) {
                Ok(()) => self.next_plain(cx.now()),
                Err(reason) => self.next(Err(reason)),
            };
        }
        let due = self.weigh(cx.now(), false, input);
        self.next(due)
    }

    #[inline]
    fn confluent(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        let due = self.weigh(cx.now(), true, input);
        self.next(due)
    }

    fn start_life(&mut self, cx: Context<Self>) -> Next<Self> {
        let due = self.start(cx.now()).and_then(|()| self.seat(cx.now())).map(|()| self.plan(cx.now()));
        self.next(due)
    }

    fn end_life(&mut self, cx: Context<Self>) {
        if let Some(sharing) = &mut self.rare.sharing {
            sharing.advance(cx.now(), self.ends.first_time());
        }
        self.rare.absence.begin(cx.now());
        self.statistics.pause(cx.now());
    }

    // Each station of a circle keeps jobs out because it cannot get rid of its own.
    fn list_deadlocked(&self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        if self.rare.door.is_empty() || self.rare.blocked == 0 || self.rare.servers <= self.down() {
            return;
        }
        for (_, guest) in self.guests.iter().filter(|(_, guest)| guest.stage == Stage::Blocked) {
            add(format_args!("{:?} holds a server until the next station lets it in", guest.job));
        }
        self.rare.door.iter().for_each(|visit| add(format_args!("{:?} waits to be let in", visit.job)));
    }
}

impl<M: Clone, T: Time> Station<M, T> {
    #[inline(never)]
    fn send_served(&self, now: T, out: &mut StationOutputs<M, T>) {
        for &slot in self.due_on(now).into_iter().flat_map(|clock| self.ends.due(clock)) {
            let guest = &self.guests[slot];
            if self.rare.is_blocking {
                let receipt = Some(Receipt { sender: 0, guest: self.guests.handle(slot) });
                let (class, priority, id) = (guest.class.into(), guest.rank.0.0, guest.id);
                out.offer.send(Visit { class, priority, id, receipt, ..Visit::new(guest.job.clone()) });
            } else {
                out.done.send(guest.job.clone());
                out.record.extend(self.rare.is_recording.then(|| guest.record(Outcome::Served, Some(now), now)));
            }
        }
    }

    #[inline(always)]
    fn send_words(&self, out: &mut StationOutputs<M, T>) {
        cold_path();
        for word in &self.outbox {
            match word.clone() {
                Word::Lost(lost) => out.lost.send(lost),
                Word::Accepted(receipt) => out.accepted.send(receipt),
                Word::Failed => out.failed.send(()),
                Word::Record(record) => out.record.send(record),
            }
        }
    }

    /// The time on the clock of `ends` up to which services are due. Output and transition must agree on it.
    fn due_on(&self, now: T) -> Option<T> {
        match &self.rare.sharing {
            Some(sharing) => sharing.first_end.is_some_and(|end| end <= now).then_some(T::INFINITY),
            None => Some(now),
        }
    }

    fn start(&mut self, now: T) -> Result<(), &'static str> {
        checked_warm_up(self.statistics.start)?;
        let is_sound = |chances: &[f64]| !chances.is_empty() && chances.iter().all(|p| (0.0..=1.0).contains(p));
        if self.rare.balking.as_ref().is_some_and(|(chances, _)| !is_sound(chances)) {
            return Err("balking needs at least one probability, and each is from 0 to 1");
        }
        let holds_jobs = self.guests.iter().count() + self.rare.door.len() + self.outbox.len() > 0;
        let away = self.rare.absence.end(now, holds_jobs)?;
        match &mut self.rare.sharing {
            Some(sharing) => sharing.since = now,
            None => self.ends.postpone(away),
        }
        self.limits.postpone(away);
        self.statistics.resume(now);
        self.rare.breakdowns.iter_mut().for_each(|breakdowns| breakdowns.start(away));
        let servers = match &mut self.rare.shifts {
            Some(shifts) if away.is_some() => shifts.advance(now)?.then(|| shifts.value()),
            Some(shifts) => Some(shifts.start(now).map(|()| shifts.value())?),
            None => away.is_none().then_some(self.rare.servers),
        };
        servers.map_or(Ok(()), |servers| self.set_servers(servers, now))
    }

    #[inline(never)]
    fn weigh_alone(&mut self, now: T) -> Result<T, &'static str> {
        self.weigh(now, true, &mut StationInputs::default())
    }

    /// Any transition, which gives its deadline. `is_due` says that the output function has just run.
    #[inline(never)]
    fn weigh(&mut self, now: T, is_due: bool, input: &mut StationInputs<M, T>) -> Result<T, &'static str> {
        let due = self.due_on(now).filter(|_| is_due);
        if let Some(sharing) = &mut self.rare.sharing {
            sharing.advance(now, self.ends.first_time());
        }
        if is_due {
            self.outbox.clear();
        }
        if let Some(clock) = due {
            self.finish::<false>(clock, now);
        }
        self.control(now, input)?;
        self.receive(now, input)?;
        Ok(self.plan(now))
    }

    fn control(&mut self, now: T, input: &mut StationInputs<M, T>) -> Result<(), &'static str> {
        input.release.drain().try_for_each(|receipt| self.release(receipt.guest, now))?;
        for () in input.repaired.drain() {
            let outcome = self.rare.breakdowns.as_mut().and_then(|breakdowns| breakdowns.repair(now));
            outcome.ok_or("a message came on `repaired`, but no server waits for one")??;
        }
        let planned = match &mut self.rare.shifts {
            Some(shifts) => shifts.advance(now)?.then(|| shifts.value()),
            None => None,
        };
        if let Some(servers) = input.servers.last().copied().or(planned) {
            self.set_servers(servers, now)?;
        }
        self.room = input.waiting_room.last().copied().unwrap_or(self.room);
        self.wear(now)?;
        input.withdraw.drain().for_each(|which| self.withdraw(which, now));
        Ok(())
    }

    /// Weighs the arrivals together with the jobs that wait.
    fn receive(&mut self, now: T, input: &mut StationInputs<M, T>) -> Result<(), &'static str> {
        if input.job.is_empty() && input.visit.is_empty() && self.rare.door.is_empty() {
            return self.seat(now);
        }
        self.count_seats();
        let mut newcomers = mem::take(&mut self.rare.newcomers);
        // Numbered, since a stable sort would allocate.
        newcomers.extend(input.job.drain().map(Visit::new).chain(input.visit.drain()).enumerate());
        newcomers.sort_unstable_by_key(|(number, visit)| (Reverse(visit.priority), *number));
        let mut rest = newcomers.drain(..).map(|(_, visit)| visit);
        // A job at the door gets a place only once the line has moved up, and before any arrival does.
        if !self.rare.door.is_empty() {
            self.seat(now)?;
        }
        // Those that fit go into line before any server is given out, so that the discipline has its say.
        while self.has_place()
            && let Some(visit) = rest.next()
        {
            self.welcome(visit, now)?;
        }
        self.seat(now)?;
        for visit in rest {
            if self.has_place() || self.victim(visit.priority, now).is_some() {
                self.welcome(visit, now)?;
                self.seat(now)?;
            } else if visit.receipt.is_some() {
                self.is_plain = false;
                self.rare.door.push_back(visit);
            } else {
                self.turn_away(visit, Outcome::Rejected, now)?;
            }
        }
        self.rare.newcomers = newcomers;
        Ok(())
    }

    /// Gives out the servers and then lets patience run out, until that frees no more places for those at the door.
    fn seat(&mut self, now: T) -> Result<(), &'static str> {
        loop {
            self.count_seats();
            self.call_waiting::<false>(now)?;
            if let Some(interruption) = self.rare.preemption
                && let Some(priority) = self.first_priority()
                && let Some(slot) = self.victim(priority, now)
            {
                self.interrupt(slot, interruption, now);
                continue;
            }
            if !self.limits.is_empty() {
                self.renege(now);
            }
            if self.rare.door.is_empty() || !self.has_place() {
                return Ok(());
            }
            self.open_door(now)?;
        }
    }

    /// Whether one more job fits, counting the free servers that those in line are about to take.
    fn has_place(&self) -> bool {
        match self.rare.sharing {
            Some(_) => self.waiting + self.ends.len() < self.room.saturating_add(self.able()),
            None => self.waiting < self.room.saturating_add(self.seats.saturating_sub(self.ends.len())),
        }
    }

    fn open_door(&mut self, now: T) -> Result<(), &'static str> {
        while !self.rare.door.is_empty()
            && self.has_place()
            && let Some(visit) = self.rare.door.pop_front()
        {
            self.welcome(visit, now)?;
        }
        Ok(())
    }

    fn welcome(&mut self, visit: Visit<M, T>, now: T) -> Result<(), &'static str> {
        self.outbox.extend(visit.receipt.map(Word::Accepted));
        if self.balks(&visit, now) {
            self.turn_away(visit, Outcome::Balked, now)
        } else {
            self.admit::<false>(visit, now)
        }
    }

    fn balks(&mut self, visit: &Visit<M, T>, now: T) -> bool {
        if visit.balks_at.is_none() && self.rare.balking.is_none() {
            return false;
        }
        let free = self.seats.saturating_sub(self.ends.len());
        let Some(length) = self.waiting.checked_sub(free) else { return false };
        let is_put_off = |(chances, random): &mut (alloc::vec::Vec<f64>, crate::random::Random)| {
            chances.get(length).or(chances.last()).is_some_and(|&chance| random.chance(chance))
        };
        self.victim(visit.priority, now).is_none()
            && (visit.balks_at.is_some_and(|limit| length >= limit)
                || self.rare.balking.as_mut().is_some_and(is_put_off))
    }

    fn turn_away(&mut self, visit: Visit<M, T>, outcome: Outcome, now: T) -> Result<(), &'static str> {
        self.enter(visit, now).map(|guest| self.lose(guest.slot, outcome, now))
    }

    /// Ends a transition, and gives the time of the next change.
    fn plan(&mut self, now: T) -> T {
        let limit = if self.limits.is_empty() { T::INFINITY } else { self.renege(now) };
        self.statistics.waiting.set(now, self.waiting);
        earlier(self.plan_servers(now), limit)
    }

    /// Ends a transition of a plain station, whose levels have been noted.
    #[inline(always)]
    fn next_plain(&mut self, now: T) -> Next<Self> {
        if !self.limits.is_empty() || !self.outbox.is_empty() {
            let limit = self.renege(now);
            self.statistics.waiting.set(now, self.waiting);
            return self.next(Ok(earlier(self.ends.first_time().unwrap_or(T::INFINITY), limit)));
        }
        self.ends.first_time().map_or(Next::enter(StationState::Idle), |end| Next::until(StationState::Busy, end))
    }

    // A `Next` that any call returns has to pass through memory on every path, so each is made inline.
    #[inline(always)]
    fn next(&self, due: Result<T, &'static str>) -> Next<Self> {
        match due {
            Ok(due) if self.outbox.is_empty() => {
                Next::until(if self.ends.len() > 0 { StationState::Busy } else { StationState::Idle }, due)
            }
            Ok(_) => Next::enter(StationState::Sending),
            Err(reason) => {
                cold_path();
                Next::fail(reason)
            }
        }
    }

    /// Notes what the servers do, and gives the time of their next change.
    fn plan_servers(&mut self, now: T) -> T {
        let (able, down, blocked) = (self.able(), self.down(), self.rare.blocked);
        let (mut busy, mut first_end) = (self.ends.len(), self.ends.first_time());
        if let Some(sharing) = &mut self.rare.sharing {
            sharing.plan(able, busy, first_end);
            (busy, first_end) = (busy.min(able), sharing.first_end);
        }
        if self.waiting == 0 && busy == 0 {
            self.rare.lottery.clear();
        }
        let present = busy + blocked + down - self.blocked_and_down();
        let on_shift = self.rare.servers.saturating_add(self.rare.overtime).max(present);
        let statistics = &mut self.statistics;
        statistics.busy.set(now, level(busy));
        statistics.blocked.set(now, level(blocked));
        statistics.down.set(now, level(down));
        statistics.on_shift.set(now, on_shift as f64);
        let shift = self.rare.shifts.as_ref().map(|shifts| shifts.next_change());
        let wear = self.rare.breakdowns.as_ref().map(|breakdowns| breakdowns.next_change());
        [shift, wear].into_iter().flatten().fold(first_end.unwrap_or(T::INFINITY), earlier)
    }
}
