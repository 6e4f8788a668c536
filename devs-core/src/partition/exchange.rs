//! The meeting of all partitions between two windows: they swap parcels, and agree on how to go on.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{boxed::Box, thread, vec::Vec};

use crate::scheduler::partitioned::piece::{Cargo, split_words};

/// What each partition says at a meeting. All hear the least of each [`Low`], and the greatest of each [`High`].
#[derive(Clone, Copy)]
pub(crate) struct Pulse(pub(crate) [u64; 8]);

#[derive(Clone, Copy)]
pub(crate) enum Low {
    /// The time of the next step, or of the first arrival of a message that is in a parcel.
    Next,
    /// The time of a failure.
    FailedAt,
    /// A hash of all that the partitions must agree on.
    Signature,
}

#[derive(Clone, Copy)]
pub(crate) enum High {
    Signature = 3,
    /// The time of the last step.
    Latest,
    /// 1 to ask for an early end.
    Stop,
    /// The events of the last window.
    Events,
    /// What the observer wants.
    Watch,
}

impl Pulse {
    /// Changes no outcome. A high word is kept inverted, so that one minimum serves all.
    pub(crate) const SILENT: Self = Self([u64::MAX; 8]);

    pub(crate) fn low(&self, word: Low) -> u64 {
        self.0[word as usize]
    }

    pub(crate) fn high(&self, word: High) -> u64 {
        !self.0[word as usize]
    }

    pub(crate) fn with_low(mut self, word: Low, value: u64) -> Self {
        self.0[word as usize] = value;
        self
    }

    pub(crate) fn with_high(mut self, word: High, value: u64) -> Self {
        self.0[word as usize] = !value;
        self
    }

    fn and(self, other: Self) -> Self {
        Self(std::array::from_fn(|word| self.0[word].min(other.0[word])))
    }
}

/// The processes of a run.
pub(crate) trait Ranks {
    fn rank(&self) -> usize;

    fn size(&self) -> usize;

    /// Sends each of some ranks its bytes. Gives those that came, by sender, and the pulse of all. Every rank calls it.
    fn exchange(&self, bytes: BTreeMap<usize, Vec<u8>>, pulse: Pulse) -> (BTreeMap<usize, Vec<u8>>, Pulse);
}

pub(super) struct Parcel {
    /// A partition.
    pub(super) to: usize,
    /// The number of a delay, or [`LOG`].
    pub(super) kind: usize,
    pub(super) cargo: Cargo,
}

pub(super) const LOG: usize = u32::MAX as usize;

/// What the threads of one process share. Rank `r` has the partitions from `r * threads` on.
pub(super) struct Hub {
    first: usize,
    has_ranks: bool,
    gate: Gate,
    /// For each thread. Rounds take turns with the two, so a thread that is ahead overwrites nothing unread.
    desks: [Vec<Mutex<Desk>>; 2],
    /// The bytes for each other rank: for each parcel its partition, kind and length, and then its cargo.
    abroad: Mutex<BTreeMap<usize, Vec<u8>>>,
}

struct Desk {
    said: Pulse,
    inbox: Vec<Parcel>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Hub {
    pub(super) fn new(threads: usize, ranks: Option<&dyn Ranks>) -> Self {
        let desks = || (0..threads).map(|_| Mutex::new(Desk { said: Pulse::SILENT, inbox: Vec::new() })).collect();
        Self {
            first: ranks.map_or(0, |ranks| ranks.rank() * threads),
            has_ranks: ranks.is_some(),
            gate: Gate { threads, ..Gate::default() },
            desks: [desks(), desks()],
            abroad: Mutex::default(),
        }
    }

    pub(super) fn is_near(&self, part: usize) -> bool {
        (self.first..self.first + self.gate.threads).contains(&part)
    }

    /// Meeting number `round` of the partition `part`. Only the first thread of a process has its `ranks`.
    pub(super) fn meet(
        &self,
        part: usize,
        round: u64,
        parcels: &mut Vec<Parcel>,
        pulse: Pulse,
        ranks: Option<&dyn Ranks>,
    ) -> Pulse {
        let (desks, own) = (&self.desks[(round % 2) as usize], part - self.first);
        for parcel in parcels.drain(..) {
            match parcel {
                Parcel { to, kind, cargo: Cargo::Encoded(cargo) } => {
                    let mut abroad = lock(&self.abroad);
                    let bytes = abroad.entry(to / self.gate.threads).or_default();
                    bytes.extend_from_slice(
                        [to, kind, cargo.len()].map(|word| (word as u64).to_le_bytes()).as_flattened(),
                    );
                    bytes.extend_from_slice(&cargo);
                }
                parcel => lock(&desks[parcel.to - self.first]).inbox.push(parcel),
            }
        }
        lock(&desks[own]).said = pulse;
        let of_all = || desks.iter().fold(Pulse::SILENT, |all, desk| all.and(lock(desk).said));
        self.gate.pass();
        if let Some(ranks) = ranks {
            let (came, pulse) = ranks.exchange(std::mem::take(&mut *lock(&self.abroad)), of_all());
            lock(&desks[own]).said = pulse;
            for mut rest in came.values().map(Vec::as_slice) {
                while let Some((head, after)) = split_words::<3>(rest) {
                    let [to, kind, len] = head.map(|word| word as usize);
                    lock(&desks[to - self.first]).inbox.push(Parcel {
                        to,
                        kind,
                        cargo: Cargo::Encoded(after[..len].into()),
                    });
                    rest = &after[len..];
                }
            }
        }
        if self.has_ranks {
            self.gate.pass();
        }
        std::mem::swap(parcels, &mut lock(&desks[own]).inbox);
        of_all()
    }

    /// While this lives, a panic of its thread makes the others unwind, where they would wait for ever.
    pub(super) fn attend(&self) -> impl Drop {
        struct Attendance<'a>(&'a Gate);

        impl Drop for Attendance<'_> {
            fn drop(&mut self) {
                if thread::panicking() {
                    self.0.is_broken.store(true, SeqCst);
                    self.0.open();
                }
            }
        }

        Attendance(&self.gate)
    }
}

/// What a thread unwinds with when another has.
pub(super) struct Abandoned;

/// A barrier that can be broken. It spins at first: a window may be shorter than the time to wake a thread.
#[derive(Default)]
struct Gate {
    threads: usize,
    arrived: AtomicUsize,
    openings: AtomicUsize,
    is_broken: AtomicBool,
    sleepers: Mutex<usize>,
    opened: Condvar,
}

impl Gate {
    const SPINS: u32 = 200;
    const YIELDS: u32 = 2000;

    fn pass(&self) {
        let before = self.openings.load(SeqCst);
        if self.arrived.fetch_add(1, SeqCst) + 1 == self.threads {
            self.arrived.store(0, SeqCst);
            self.open();
        }
        let is_shut = || self.openings.load(SeqCst) == before && !self.is_broken.load(SeqCst);
        for turn in (0..Self::SPINS + Self::YIELDS).take_while(|_| is_shut()) {
            if turn < Self::SPINS { std::hint::spin_loop() } else { thread::yield_now() }
        }
        if is_shut() {
            let mut sleepers = lock(&self.sleepers);
            *sleepers += 1;
            *self.opened.wait_while(sleepers, |_| is_shut()).unwrap_or_else(PoisonError::into_inner) -= 1;
        }
        if self.is_broken.load(SeqCst) {
            std::panic::resume_unwind(Box::new(Abandoned));
        }
    }

    fn open(&self) {
        self.openings.fetch_add(1, SeqCst);
        if *lock(&self.sleepers) > 0 {
            self.opened.notify_all();
        }
    }
}
