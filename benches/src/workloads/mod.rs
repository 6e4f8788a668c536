//! The workloads, each as a model and as a plain loop that does the same work with no framework.
//!
//! What a node does with a job is written once and shared by all engines, so that only the engines differ.

pub mod bank;
mod counter;
pub mod devstone;
pub mod hierarchy;
pub mod life;
pub mod network;
pub mod phold;
pub mod queue;
mod sampler;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use sampler::Sampler;

use crate::harness::Sample;
use bank::Bank;
use devstone::{DevStone, Kind};
use hierarchy::Hierarchy;
use life::Life;
use network::Network;
use phold::Phold;
use queue::Queue;

/// A model and its size. It displays as its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Workload {
    /// Three components and long runs.
    Queue(Queue),
    /// Many components, busy at the same instant.
    DevStone(DevStone),
    /// Many components, one busy at a time.
    Phold(Phold),
    /// Many components in three levels, nearly all passive.
    Hierarchy(Hierarchy),
    /// Three blocks of the kit.
    Bank(Bank),
    /// Many coupled models of blocks, one or two busy at a time.
    Network(Network),
    /// Many components, a large share of them busy in every step.
    Life(Life),
}

/// What a run computed. Every engine must arrive at the same counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// Jobs, transitions or hops: what the time is divided by.
    pub events: u64,
    /// Further values, which each workload defines.
    pub checks: [u64; 2],
}

impl std::iter::Sum for Counts {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            events: sum.events + part.events,
            checks: [sum.checks[0] + part.checks[0], sum.checks[1] + part.checks[1]],
        })
    }
}

impl Workload {
    /// The workloads of a full run.
    pub fn standard() -> Vec<Self> {
        let mut workloads = vec![Self::Queue(Queue::STANDARD)];
        for kind in Kind::ALL {
            let sizes = kind.standard_sizes();
            workloads.extend(sizes.map(|size| Self::DevStone(DevStone { kind, width: size, depth: size })));
        }
        workloads.extend(Phold::STANDARD.map(|(phold, _)| Self::Phold(phold)));
        workloads.push(Self::Hierarchy(Hierarchy::STANDARD));
        workloads.extend(Bank::STANDARD.map(Self::Bank));
        workloads.extend(Network::STANDARD.map(Self::Network));
        workloads.push(Self::Life(Life::STANDARD));
        workloads
    }

    /// The number of atomic models.
    pub fn atomics(self) -> usize {
        match self {
            Self::Queue(_) | Self::Bank(_) => 3,
            Self::Network(network) => 3 * network.stations + 1,
            Self::Life(life) => life.side * life.side,
            Self::DevStone(stone) => stone.atomics(),
            Self::Phold(phold) => phold.nodes(),
            Self::Hierarchy(hierarchy) => hierarchy.stations(),
        }
    }

    /// Runs it on this library.
    pub fn run_model(self) -> Sample {
        match self {
            Self::Queue(queue) => queue.run_model(),
            Self::DevStone(stone) => stone.run_model(),
            Self::Phold(phold) => phold.run_model(),
            Self::Hierarchy(hierarchy) => hierarchy.run_model(),
            Self::Bank(bank) => bank.run_model(),
            Self::Network(network) => network.run_model(),
            Self::Life(life) => life.run_model(),
        }
    }

    /// Runs it as a plain loop.
    pub fn run_plain(self) -> Sample {
        match self {
            Self::Queue(queue) => queue.run_plain(),
            Self::DevStone(stone) => stone.run_plain(),
            Self::Phold(phold) => phold.run_plain(),
            Self::Hierarchy(hierarchy) => hierarchy.run_plain(),
            Self::Bank(bank) => bank.run_plain(),
            Self::Network(network) => network.run_plain(),
            Self::Life(life) => life.run_plain(),
        }
    }

    /// Compares a run's counts with those known in advance, from a formula or from other engines.
    pub fn check(self, counts: Counts) -> Result<(), String> {
        let expected = match self {
            Self::Queue(queue) => queue.known_counts(),
            Self::DevStone(stone) => Some(stone.counts_by_formula()),
            Self::Phold(phold) => phold.known_hops().map(|events| Counts { events, ..counts }),
            Self::Hierarchy(_) | Self::Bank(_) | Self::Network(_) | Self::Life(_) => None,
        };
        match expected {
            Some(expected) if expected != counts => Err(format!("{self} gave {counts:?} and should give {expected:?}")),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = match self.atomics() {
            count @ 1_000_000.. => format!("{}m", count / 1_000_000),
            count @ 1_000.. => format!("{}k", count / 1_000),
            count => count.to_string(),
        };
        match self {
            Self::Queue(_) => write!(formatter, "mm1"),
            Self::DevStone(stone) => write!(formatter, "devstone-{}-{}", stone.kind.name(), stone.width),
            Self::Phold(_) => write!(formatter, "phold-{nodes}"),
            Self::Hierarchy(_) => write!(formatter, "hierarchy-{nodes}"),
            Self::Bank(bank) => write!(formatter, "bank-{}", bank.tellers),
            Self::Network(network) => write!(formatter, "network-{}", network.stations),
            Self::Life(_) => write!(formatter, "life-{nodes}"),
        }
    }
}
