//! The block that makes jobs wait for servers, with all that can befall either.

mod breakdowns;
mod discipline;
mod jobs;
mod servers;
mod slab;
mod statistics;
mod step;
mod visit;

use alloc::collections::VecDeque;
use alloc::{boxed::Box, vec::Vec};

use breakdowns::Breakdowns;
pub use discipline::Discipline;
use discipline::{Lottery, Rank, Sharing};
use jobs::{Guest, Stage};
pub use servers::{Handover, Interruption};
use slab::{Handle, Slab};
pub use statistics::{JobStatistics, LineLengths, StationStatistics};
pub use visit::{Receipt, Visit};

use super::absence::Absence;
use super::line::{Calendar, Line, key};
use super::{Durations, Job, Lost, Outcome, Record, Timetable, Withdraw};
use crate::model::time::Key;
use crate::random::{Random, Reseed};
use crate::stats::ResetStatistics;
use crate::{Time, atomic};

/// A [`Queue`](super::Queue) with shifts, breakdowns, preemption, reneging, balking, blocking and records.
///
/// A job leaves once: by `done` or `offer` when it has been served, and otherwise by `lost`. Within a step, services
/// end first, then servers change and jobs are withdrawn. The waiting jobs and the arrivals get the free servers by
/// priority and discipline. Only then does patience run out, and the places that it frees go to the arrivals.
///
/// ```
/// use devs_core::blocks::{Durations, Station, Timetable};
/// use devs_core::random::Random;
///
/// let agents: Station = Station::new(0, Durations::exponential(4.0, Random::new(1, 0)))
///     .shifts(Timetable::new([(0.0, 2), (480.0, 10), (1080.0, 2)]).repeat(1440.0))
///     .patience(Durations::exponential(2.0, Random::new(1, 1)));
/// ```
#[atomic(
    states(
        /// No job is being served.
        Idle = INF,
        /// Serving.
        Busy = _,
        /// Sending word of what has just happened.
        Sending = 0,
    ),
    in(
        /// A job of class 0 and priority 0.
        job: M,
        /// A job with terms of its own, or one that another station offers.
        visit: Visit<M, T>,
        /// How many servers are on shift from now on, until the next such message or change of shift.
        servers: usize,
        /// How many jobs may wait from now on. Those that already do stay.
        waiting_room: usize,
        /// Takes jobs out.
        withdraw: Withdraw,
        /// Frees the server of a job that was offered.
        release: Receipt,
        /// Ends the repair of the server that has been down the longest, in a station with
        /// `breakdowns_until_repaired`.
        repaired,
    ),
    out(
        /// A job whose service has ended, unless the station is `blocking`.
        done: M,
        /// A job that leaves unserved.
        lost: Lost<M, T>,
        /// A job whose service has ended, if the station is `blocking`. It keeps its class, priority and id.
        offer: Visit<M, T>,
        /// An offered job has been let in. It goes to `release` of the station that offered it.
        accepted: Receipt,
        /// A server has broken down.
        failed,
        /// Each visit as the job leaves, if the station is `recording`.
        record: Record<M, T>,
    ),
    watch(waiting(), busy(), blocked(), servers = (self.servers() < usize::MAX).then(|| self.servers())),
    show = super::summaries::station,
    time = T,
    crate = crate,
)]
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
pub struct Station<M = Job, T: Time = f64> {
    /// How many jobs are in line.
    waiting: usize,
    /// How many jobs may be in service. Between transitions, nobody waits while fewer are.
    seats: usize,
    room: usize,
    service: Durations<T>,
    patience: Option<Durations<T>>,
    guests: Slab<Guest<M, T>>,
    arrivals: u64,
    /// The waiting jobs in order, and when their patience ends. A job that leaves the line voids its handles, and
    /// void entries are dropped when they come first or grow many.
    line: Line<Rank, Handle>,
    limits: Line<Key, Handle>,
    /// The slot of each job in service, by its end.
    ends: Calendar<T, usize>,
    outbox: Vec<Word<M, T>>,
    statistics: StationStatistics<T>,
    /// Whether nothing in `rare` but `servers` has been used, so that a transition need not look there.
    is_plain: bool,
    rare: Box<Rare<M, T>>,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(bound(deserialize = "M: serde::Deserialize<'de>")))]
struct Rare<M, T: Time> {
    /// How many are on shift.
    servers: usize,
    shifts: Option<Timetable<usize, T>>,
    handover: Handover,
    /// Jobs, in service or blocked, whose servers belong to an earlier shift.
    overtime: usize,
    breakdowns: Option<Breakdowns<T>>,
    preemption: Option<Interruption>,
    /// No job in service has a lower priority.
    least_priority: i64,
    discipline: Discipline,
    lottery: Lottery,
    sharing: Option<Sharing<T>>,
    services: Vec<(usize, Durations<T>)>,
    balking: Option<(Vec<f64>, Random)>,
    is_blocking: bool,
    blocked: usize,
    /// Servers that are both.
    blocked_and_down: usize,
    /// Offered jobs for which there is no place yet.
    door: VecDeque<Visit<M, T>>,
    is_recording: bool,
    absence: Absence<T>,
    /// These two are empty between transitions, and kept for their memory.
    #[cfg_attr(feature = "serde", serde(skip, default = "Vec::new"))]
    newcomers: Vec<(usize, Visit<M, T>)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    chosen: Vec<Handle>,
}

/// What the next step sends.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
enum Word<M, T> {
    Lost(Lost<M, T>),
    Accepted(Receipt),
    Failed,
    Record(Record<M, T>),
}

impl<M, T: Time> Station<M, T> {
    /// So many `servers`, which take the durations of `service`, and a line that may grow without bound. There may be
    /// no servers, or `usize::MAX` for one to each job.
    pub fn new(servers: usize, service: Durations<T>) -> Self {
        let rare = Rare {
            servers,
            shifts: None,
            handover: Handover::Finish,
            overtime: 0,
            breakdowns: None,
            preemption: None,
            least_priority: i64::MAX,
            discipline: Discipline::Fifo,
            lottery: Lottery::default(),
            sharing: None,
            services: Vec::new(),
            balking: None,
            is_blocking: false,
            blocked: 0,
            blocked_and_down: 0,
            door: VecDeque::new(),
            is_recording: false,
            absence: Absence::default(),
            newcomers: Vec::new(),
            chosen: Vec::new(),
        };
        Self {
            waiting: 0,
            seats: servers,
            room: usize::MAX,
            service,
            patience: None,
            guests: Slab::new(),
            arrivals: 0,
            line: Line::new(),
            limits: Line::new(),
            ends: Calendar::new(),
            outbox: Vec::new(),
            statistics: StationStatistics::default(),
            is_plain: true,
            rare: Box::new(rare),
        }
    }

    /// Lets at most `places` jobs wait. A job that finds none is rejected, or if another station offered it, blocks
    /// that one. A job that was interrupted always has a place.
    #[must_use]
    pub fn waiting_room(self, places: usize) -> Self {
        Self { room: places, ..self }
    }

    /// Makes a job renege if its service has not begun after the next of `durations`, unless it has a patience of its
    /// own.
    #[must_use]
    pub fn patience(self, durations: Durations<T>) -> Self {
        Self { patience: Some(durations), ..self }
    }

    /// Makes a job that would have to wait behind n others balk with `probabilities[n]`. The last one holds for all
    /// longer lines.
    #[must_use]
    pub fn balking(self, probabilities: impl IntoIterator<Item = f64>, random: Random) -> Self {
        self.with(|rare| rare.balking = Some((probabilities.into_iter().collect(), random)))
    }

    /// Gives the jobs of `class` service times of their own.
    #[must_use]
    pub fn service_for(self, class: usize, service: Durations<T>) -> Self {
        self.with(|rare| rare.services.insert(0, (class, service)))
    }

    /// Serves jobs of one priority in this order, in place of first come, first served.
    #[must_use]
    pub fn discipline(self, discipline: Discipline) -> Self {
        self.with(|rare| {
            rare.sharing = matches!(discipline, Discipline::ProcessorSharing).then(Sharing::default);
            rare.discipline = discipline;
        })
    }

    /// Lets a job take the server of one with a lower priority: the lowest, and of those the last to start.
    #[must_use]
    pub fn preemptive(self, interruption: Interruption) -> Self {
        self.with(|rare| rare.preemption = Some(interruption))
    }

    /// Has as many servers as `plan` says, in place of the number given to `new`.
    #[must_use]
    pub fn shifts(self, plan: Timetable<usize, T>) -> Self {
        self.with(|rare| rare.shifts = Some(plan))
    }

    /// Says what becomes of the jobs in hand when a shift or a message changes the servers.
    #[must_use]
    pub fn handover(self, handover: Handover) -> Self {
        self.with(|rare| rare.handover = handover)
    }

    /// Makes each server fail after the next of `lives` on shift, busy or not, and stay down for the next of
    /// `repairs`. Servers are alike, so a failure hits a job as often as a server has one.
    #[must_use]
    pub fn breakdowns(self, lives: Durations<T>, repairs: Durations<T>, interruption: Interruption) -> Self {
        self.with(|rare| rare.breakdowns = Some(Breakdowns::new(lives, Some(repairs), interruption)))
    }

    /// As [`breakdowns`](Self::breakdowns), but a server stays down until a message comes on `repaired`: for repairers
    /// that are a block of their own.
    #[must_use]
    pub fn breakdowns_until_repaired(self, lives: Durations<T>, interruption: Interruption) -> Self {
        self.with(|rare| rare.breakdowns = Some(Breakdowns::new(lives, None, interruption)))
    }

    /// Sends served jobs on `offer` in place of `done`, and keeps each one's server until its receipt comes back.
    ///
    /// ```
    /// # use devs_core::{blocks::*, prelude::*};
    /// coupled! {
    ///     struct Line { first: Station, second: Station }
    ///     first.offer -> second.visit;
    ///     second.accepted -> first.release;
    /// }
    /// ```
    #[must_use]
    pub fn blocking(self) -> Self {
        self.with(|rare| rare.is_blocking = true)
    }

    /// Sends a [`Record`] of each visit on the port `record`.
    #[must_use]
    pub fn recording(self) -> Self {
        self.with(|rare| rare.is_recording = true)
    }

    /// Leaves whatever happens before the time `end` out of the statistics.
    #[must_use]
    pub fn warm_up(mut self, end: T) -> Self {
        self.statistics.start = end;
        self.statistics.reset(end);
        self
    }

    /// How many servers are on shift.
    pub fn servers(&self) -> usize {
        self.rare.servers
    }

    /// How many servers are at work.
    pub fn busy(&self) -> usize {
        self.statistics.busy.level() as usize
    }

    /// How many jobs are being served: under processor sharing, more than servers are at work.
    pub fn in_service(&self) -> usize {
        self.ends.len()
    }

    /// How many jobs are in line.
    pub fn waiting(&self) -> usize {
        self.waiting
    }

    /// How many jobs it has offered that have not been let in.
    pub fn blocked(&self) -> usize {
        self.rare.blocked
    }

    /// How many jobs it has been offered and has not let in.
    pub fn at_door(&self) -> usize {
        self.rare.door.len()
    }

    /// What it has measured.
    pub fn statistics(&self) -> &StationStatistics<T> {
        &self.statistics
    }

    /// The share of their time on shift that the servers have worked, up to `now`: from 0 to 1. Time blocked or down
    /// is no work, and time spent finishing a job after a shift counts as on shift.
    pub fn utilization(&self, now: T) -> f64 {
        self.statistics.busy.integral(now) / self.statistics.on_shift.integral(now)
    }

    /// A record of each job that is still here at `now`, in order of arrival.
    pub fn unfinished(&self, now: T) -> impl Iterator<Item = Record<M, T>>
    where
        M: Clone,
    {
        let now = self.rare.absence.since().unwrap_or(now);
        let mut guests: Vec<_> = self.guests.iter().map(|(_, guest)| guest).collect();
        guests.sort_by_key(|guest| (key(guest.arrival), guest.rank));
        guests.into_iter().map(move |guest| match guest.stage {
            Stage::Waiting => guest.record(Outcome::Waiting, None, now),
            Stage::InService => guest.record(Outcome::InService, None, now),
            Stage::Blocked => guest.record(Outcome::Blocked, Some(guest.end), now),
        })
    }

    fn with(mut self, change: impl FnOnce(&mut Rare<M, T>)) -> Self {
        change(&mut self.rare);
        Self { is_plain: false, ..self }
    }
}

impl<M, T: Time> Reseed for Station<M, T> {
    fn reseed(&mut self, seed: u64) {
        self.__each_stream(&mut |stream| stream.reseed(seed));
    }

    fn __each_stream(&mut self, visit: &mut dyn FnMut(&mut Random)) {
        self.service.__each_stream(visit);
        self.patience.__each_stream(visit);
        self.rare.breakdowns.__each_stream(visit);
        self.rare.services.iter_mut().for_each(|(_, service)| service.__each_stream(visit));
        self.rare.balking.iter_mut().for_each(|(_, random)| random.__each_stream(visit));
        if let Discipline::Random(random) = &mut self.rare.discipline {
            random.__each_stream(visit);
        }
    }
}

impl<M, T: Time> ResetStatistics<T> for Station<M, T> {
    fn reset_statistics(&mut self, now: T) {
        self.statistics.reset(now);
    }
}
