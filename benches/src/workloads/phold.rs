//! PHOLD on a torus: each node starts with one job, holds jobs for exponential times and passes them to neighbours.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

use super::{Counts, Sampler};
use crate::harness::Sample;

const MEAN_HOLD: f64 = 1e9;

/// The workload's size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phold {
    /// Nodes in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// Hops before this time count.
    pub end: f64,
}

/// Draws a node's jobs, and counts them.
#[derive(Debug, Serialize, Deserialize)]
pub struct Dealer {
    sampler: Sampler,
    dealt: u64,
}

impl Dealer {
    /// The dealer of the node with this index.
    pub fn new(node: usize) -> Self {
        Self { sampler: Sampler::new(node as u64), dealt: 0 }
    }

    /// How long to hold a new job, and the direction in which it leaves.
    #[inline]
    pub fn deal(&mut self) -> (f64, usize) {
        self.dealt += 1;
        let (delay, bits) = self.sampler.exponential(MEAN_HOLD);
        (delay, (bits & 3) as usize)
    }

    /// Hops to this node, checked by their sum weighted by its index.
    pub fn counts(&self, node: usize) -> Counts {
        let hops = self.dealt - 1;
        Counts { events: hops, checks: [hops * node as u64, 0] }
    }
}

/// The jobs at one node.
#[derive(Debug)]
pub struct Jobs {
    /// Where they come from.
    pub dealer: Dealer,
    /// Due times and directions, the earliest last.
    held: Vec<(f64, usize)>,
}

impl Jobs {
    /// The node with this index, holding its first job.
    pub fn new(node: usize) -> Self {
        let mut jobs = Self { dealer: Dealer::new(node), held: Vec::with_capacity(4) };
        jobs.receive(0.0);
        jobs
    }

    /// Takes in a job, and returns when it is due.
    #[inline]
    pub fn receive(&mut self, now: f64) -> f64 {
        let (delay, direction) = self.dealer.deal();
        let due = now + delay;
        self.held.push((due, direction));
        for place in (1..self.held.len()).rev() {
            if self.held[place - 1].0 >= due {
                break;
            }
            self.held.swap(place - 1, place);
        }
        due
    }

    /// When the earliest job is due.
    #[inline]
    pub fn due(&self) -> f64 {
        self.held.last().map_or(INF, |&(due, _)| due)
    }

    /// Where the earliest job goes.
    #[inline]
    pub fn direction(&self) -> usize {
        self.held[self.held.len() - 1].1
    }

    /// Lets the earliest job go.
    #[inline]
    pub fn release(&mut self) {
        self.held.pop();
    }
}

#[atomic(states(Hold = self.jobs.due()), in(job), out(east, west, south, north))]
struct Node {
    jobs: Jobs,
}

impl Behavior for Node {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        match self.jobs.direction() {
            0 => outputs.east.send(()),
            1 => outputs.west.send(()),
            2 => outputs.south.send(()),
            _ => outputs.north.send(()),
        }
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.jobs.release();
        Next::until(NodeState::Hold, self.jobs.due())
    }

    fn external(&mut self, cx: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        for _ in 0..inputs.job.len() {
            self.jobs.receive(cx.now());
        }
        Next::until(NodeState::Hold, self.jobs.due())
    }
}

coupled! {
    struct Torus { nodes: Vec<Node>, #[param] size: Phold }
    for i in 0..self.nodes.len() {
        nodes[i].east -> nodes[self.size.neighbour(i, 0)].job;
        nodes[i].west -> nodes[self.size.neighbour(i, 1)].job;
        nodes[i].south -> nodes[self.size.neighbour(i, 2)].job;
        nodes[i].north -> nodes[self.size.neighbour(i, 3)].job;
    }
}

impl Phold {
    /// The sizes of a full run, and their hops.
    pub(super) const STANDARD: [(Self, u64); 3] = [
        (Self { width: 40, height: 25, end: 1e12 }, 999_595),
        (Self { width: 400, height: 250, end: 1e10 }, 1_000_553),
        (Self { width: 1000, height: 1000, end: 1e9 }, 998_633),
    ];

    /// The number of nodes.
    #[inline]
    pub fn nodes(self) -> usize {
        self.width * self.height
    }

    /// The node to the east, west, south or north (directions 0 to 3). Nodes are numbered row by row.
    #[inline]
    pub fn neighbour(self, node: usize, direction: usize) -> usize {
        let (width, nodes) = (self.width, self.nodes());
        // Looking the step up spares the plain loop a branch on the direction, which it could not predict.
        let (right, down) = [(1, 0), (width - 1, 0), (0, width), (0, nodes - width)][direction];
        let wrap = |value: usize, limit: usize| value.min(value.wrapping_sub(limit));
        let column = (node as u32 % width as u32) as usize;
        wrap(node - column + down, nodes) + wrap(column + right, width)
    }

    pub(super) fn known_hops(self) -> Option<u64> {
        Self::STANDARD.iter().find(|&&(size, _)| size == self).map(|&(_, hops)| hops)
    }

    pub(super) fn run_model(self) -> Sample {
        let nodes = (0..self.nodes()).map(|node| Node { jobs: Jobs::new(node) });
        Sample::of_simulation(
            || Simulation::new(Torus { nodes: nodes.collect(), size: self }),
            |simulation| _ = simulation.run_until(self.end - 1.0).unwrap(),
            |model| counts(model.nodes.iter().map(|node| &node.jobs)),
        )
    }

    /// The same nodes, and a binary heap with an entry for each job. A hop replaces the top entry.
    pub(super) fn run_plain(self) -> Sample {
        // The bits of positive floating-point numbers are in the same order as the numbers.
        let entry = |due: f64, node: usize| Reverse((due.to_bits(), node as u32));
        Sample::take(
            || {
                let nodes: Vec<_> = (0..self.nodes()).map(Jobs::new).collect();
                let heap: BinaryHeap<_> =
                    nodes.iter().enumerate().map(|(node, jobs)| entry(jobs.due(), node)).collect();
                (nodes, heap)
            },
            |(nodes, heap)| {
                while let Some(mut top) = heap.peek_mut().filter(|top| top.0.0 < self.end.to_bits()) {
                    let (now, from) = (f64::from_bits(top.0.0), top.0.1 as usize);
                    let to = self.neighbour(from, nodes[from].direction());
                    nodes[from].release();
                    *top = entry(nodes[to].receive(now), to);
                }
            },
            |(nodes, _)| counts(nodes.iter()),
        )
    }
}

fn counts<'a>(nodes: impl Iterator<Item = &'a Jobs>) -> Counts {
    nodes.enumerate().map(|(node, jobs)| jobs.dealer.counts(node)).sum()
}
