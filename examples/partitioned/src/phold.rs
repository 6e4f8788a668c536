//! PHOLD, the usual benchmark of parallel simulators, as ROSS runs it and with its random numbers, so that the counts of
//! events agree exactly.
//!
//! Each node starts 16 jobs. A job that comes to a node goes on after 0.1 + Exp(mean 0.9): one in ten to a node chosen at
//! random, and the others to the same node.

use devs_core::{cli::Program, partition::Partitioned, prelude::*};
use serde::{Deserialize, Serialize};

const JOBS_A_NODE: usize = 16;
const LOOKAHEAD: f64 = 0.1;
const MEAN_EXTRA: f64 = 0.9;
const SHARE_REMOTE: f64 = 0.1;

/// L'Ecuyer and Andres's combination of four linear congruential generators.
#[derive(Serialize, Deserialize)]
struct Stream([u64; 4]);

impl Stream {
    const MODULI: [u64; 4] = [2_147_483_647, 2_147_483_543, 2_147_483_423, 2_147_483_323];
    const FACTORS: [u64; 4] = [45_991, 207_707, 138_556, 49_689];
    /// The factors for 2^72 draws, which is how far apart streams start.
    const LEAPS: [u64; 4] = {
        let (mut leaps, mut turn) = (Self::FACTORS, 0);
        while turn < 4 * 72 {
            leaps[turn % 4] = leaps[turn % 4] * leaps[turn % 4] % Self::MODULI[turn % 4];
            turn += 1;
        }
        leaps
    };

    fn new(number: u64) -> Self {
        Self(std::array::from_fn(|part| {
            let (mut state, mut leap) = (11_111_111 * (part as u64 + 1), Self::LEAPS[part]);
            for bit in 0..u64::BITS - number.leading_zeros() {
                if number >> bit & 1 == 1 {
                    state = state * leap % Self::MODULI[part];
                }
                leap = leap * leap % Self::MODULI[part];
            }
            state
        }))
    }

    fn uniform(&mut self) -> f64 {
        let mut sum = 0.0;
        for (part, sign) in [1.0, -1.0, 1.0, -1.0].into_iter().enumerate() {
            self.0[part] = self.0[part] * Self::FACTORS[part] % Self::MODULI[part];
            sum += sign * self.0[part] as f64 / Self::MODULI[part] as f64;
            sum += f64::from(sum < 0.0) - f64::from(sum >= 1.0);
        }
        sum
    }

    fn hop_to(&mut self, to: u32) -> Hop {
        Hop { to, delay: LOOKAHEAD - MEAN_EXTRA * self.uniform().ln() }
    }
}

/// A job that leaves a node.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Hop {
    /// The node that it goes to.
    pub to: u32,
    /// How long it is under way.
    pub delay: f64,
}

/// Sends each job on.
#[atomic(states(Send = 0, Idle = INF), in(job), out(job: Hop))]
#[derive(Serialize, Deserialize)]
pub struct Node {
    index: u32,
    nodes: u32,
    stream: Stream,
    leaving: Vec<Hop>,
    /// How many jobs have come.
    pub events: u64,
}

impl Node {
    /// One of so many `nodes`. Seed 0 gives ROSS's numbers.
    pub fn new(seed: u64, index: usize, nodes: usize) -> Self {
        let (index, nodes) = (index as u32, nodes as u32);
        let mut stream = Stream::new(seed.wrapping_mul(nodes.into()).wrapping_add(index.into()));
        let leaving = (0..JOBS_A_NODE).map(|_| stream.hop_to(index)).collect();
        Self { index, nodes, stream, leaving, events: 0 }
    }
}

impl Behavior for Node {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        self.leaving.iter().for_each(|&hop| outputs.job.send(hop));
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        self.leaving.clear();
        self.leaving.shrink_to(1);
        Next::enter(NodeState::Idle)
    }

    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        for () in inputs.job.drain() {
            let is_remote = self.stream.uniform() <= SHARE_REMOTE;
            let to = if is_remote { (self.stream.uniform() * f64::from(self.nodes)) as u32 } else { self.index };
            self.leaving.push(self.stream.hop_to(to));
            self.events += 1;
        }
        Next::enter(NodeState::Send)
    }
}

coupled! {
    /// Nodes that can all reach each other.
    #[derive(Serialize, Deserialize)]
    pub struct Phold {
        /// The nodes.
        #[partitioned(lookahead = LOOKAHEAD)]
        pub nodes: Partitioned<Node>,
    }
    for i in 0..self.nodes.len() {
        nodes[i].job.after_with(|hop| hop.delay) -> nodes[|hop| hop.to as usize].job.map(|_| ());
    }
}

impl Phold {
    /// So many `nodes`.
    pub fn new(seed: u64, nodes: usize) -> Self {
        Self { nodes: Partitioned::new(nodes, |index| Node::new(seed, index, nodes)) }
    }
}

/// PHOLD, as ROSS runs it.
#[derive(clap::Args, Debug)]
pub struct Options {
    /// The number of nodes
    #[arg(long, value_name = "N", default_value_t = 1024)]
    pub nodes: u32,
}

/// The program, with the measure `events`.
pub fn program() -> Program<'static, Phold, Options> {
    Program::with_options(|seed, options: &Options| Phold::new(seed, options.nodes as usize))
        .until(100.0)
        .sum_members("events", |node, _| node.events as f64)
}
