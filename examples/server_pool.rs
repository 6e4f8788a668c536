//! Dynamic structure: a pool that starts a server when a job would have to wait, and shuts down idle ones.
//!
//! The dispatcher decides, and sends its orders to the pool's change ports. The pool's own rules carry them out.
//!
//! ```sh
//! cargo run --example server_pool -- --report pool.html
//! ```

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use devs_core::blocks::{Durations, Source};
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use devs_core::stats::TimeWeighted;
use rand_distr::{Distribution, Exp1};
use serde::{Deserialize, Serialize};

/// Is given a time to work for, and says when it is done.
#[atomic(states(Idle = INF, Busy = _), in(work: f64), out(done))]
#[derive(Clone, Serialize, Deserialize)]
struct Server;

#[behavior(in_turn)]
impl Server {
    #[external(Idle, work)]
    fn start(work: f64) -> Next<Self> {
        Next::hold(ServerState::Busy, work)
    }

    #[output(Busy => done)]
    #[internal(Busy => Idle)]
    fn finish();
}

/// Gives one order a step, so that a server is there by the time that its first job is sent.
#[atomic(
    states(Waiting = INF, Assigning = 0, Hiring = 0, Dismissing = 0),
    in(job, done: usize),
    out(assign: (usize, f64), hire: usize, dismiss: usize, size: usize)
)]
#[derive(Clone, Serialize, Deserialize)]
struct Dispatcher {
    most: usize,
    spare: usize,
    random: Random,
    /// How long each waiting job will take.
    jobs: VecDeque<f64>,
    /// The indexes of the servers without a job.
    idle: Vec<usize>,
    /// The indexes that dismissed servers have left.
    vacant: Vec<usize>,
    size: usize,
    size_over_time: TimeWeighted,
}

#[behavior]
impl Dispatcher {
    #[external(_, job)]
    fn accept(&mut self) -> Next<Self> {
        self.jobs.push_back(Exp1.sample(&mut self.random));
        self.decide()
    }

    #[external(_, done)]
    fn release(&mut self, server: usize) -> Next<Self> {
        self.idle.push(server);
        self.decide()
    }

    #[output(Assigning => assign)]
    fn assignment(&self) -> Option<(usize, f64)> {
        Some((*self.idle.last()?, *self.jobs.front()?))
    }

    #[internal(Assigning)]
    fn assigned(&mut self) -> Next<Self> {
        self.idle.pop();
        self.jobs.pop_front();
        self.decide()
    }

    #[output(Hiring => hire)]
    fn vacancy(&self) -> usize {
        self.vacant.last().copied().unwrap_or(self.size)
    }

    #[internal(Hiring)]
    fn hired(&mut self, cx: Context<Self>) -> Next<Self> {
        self.idle.push(self.vacant.pop().unwrap_or(self.size));
        self.resize(cx)
    }

    #[output(Dismissing => dismiss)]
    fn surplus(&self) -> Option<usize> {
        self.idle.last().copied()
    }

    #[internal(Dismissing)]
    fn dismissed(&mut self, cx: Context<Self>) -> Next<Self> {
        self.vacant.extend(self.idle.pop());
        self.resize(cx)
    }

    #[output(Hiring | Dismissing => size)]
    fn new_size(&self, cx: Context<Self>) -> usize {
        if cx.state() == DispatcherState::Hiring { self.size + 1 } else { self.size - 1 }
    }

    fn resize(&mut self, cx: Context<Self>) -> Next<Self> {
        self.size = self.new_size(cx);
        self.size_over_time.set(cx.now(), self.size as f64);
        self.decide()
    }

    fn decide(&self) -> Next<Self> {
        Next::enter(match (self.jobs.len(), self.idle.len()) {
            (1.., 1..) => DispatcherState::Assigning,
            (1.., 0) if self.size < self.most => DispatcherState::Hiring,
            (0, idle) if idle > self.spare => DispatcherState::Dismissing,
            _ => DispatcherState::Waiting,
        })
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Pool {
        door: Source,
        dispatcher: Dispatcher,
        /// A server that leaves becomes `None`, so the others keep their indexes.
        servers: Vec<Option<Server>>,
    }
    out(size: usize);
    change(hire: usize, dismiss: usize);
    door.job.map(|_| ()) -> dispatcher.job;
    dispatcher.assign -> servers[|&(server, _)| server].work.map(|(_, work)| work);
    for i in 0..self.servers.len() { servers[i].done.map(|()| i) -> dispatcher.done; }
    dispatcher.hire -> self.hire;
    dispatcher.dismiss -> self.dismiss;
    dispatcher.size -> self.size;
}

impl Pool {
    fn hire(pool: &mut Editor<'_, Self>, index: usize) {
        if index < pool.servers.len() {
            pool.servers.edit(index, |place| place.insert(Server));
        } else {
            pool.servers.push(Some(Server));
        }
    }

    fn dismiss(pool: &mut Editor<'_, Self>, index: usize) {
        pool.servers.edit(index, |place| place.take());
    }
}

/// A pool of servers that grows and shrinks. A job takes one second on average.
#[derive(clap::Args)]
struct Options {
    /// The most servers that may run at once
    #[arg(long, default_value = "8", value_name = "N")]
    most: NonZeroUsize,
    /// How many idle servers are kept running
    #[arg(long, default_value_t = 2, value_name = "N")]
    spare: usize,
    /// Jobs a second, on average
    #[arg(long, default_value_t = 4.0, value_name = "RATE")]
    arrival_rate: f64,
    /// How many jobs come
    #[arg(long, default_value_t = 60, value_name = "N")]
    jobs: u64,
}

fn door(seed: u64, options: &Options) -> Source {
    Source::new(Durations::exponential(1.0 / options.arrival_rate, Random::new(seed, 0))).limit(options.jobs)
}

fn pool(seed: u64, options: &Options) -> Pool {
    let dispatcher = Dispatcher {
        most: options.most.get(),
        spare: options.spare,
        random: Random::new(seed, 1),
        jobs: VecDeque::new(),
        idle: Vec::new(),
        vacant: Vec::new(),
        size: 0,
        size_over_time: TimeWeighted::default(),
    };
    Pool { door: door(seed, options), dispatcher, servers: Vec::new() }
}

fn main() -> ExitCode {
    Program::with_options(pool)
        .measure("mean_size", |pool, now| pool.dispatcher.size_over_time.mean(now))
        .measure("greatest_size", |pool, _| pool.servers.len() as f64)
        .run()
}

#[cfg(test)]
mod tests {
    use devs_core::blocks::Queue;

    use super::*;

    fn options(spare: usize) -> Options {
        Options { most: 5.try_into().unwrap(), spare, arrival_rate: 4.0, jobs: 2_000 }
    }

    #[test]
    fn the_members_follow_the_orders() {
        let mut simulation = Simulation::new(pool(1, &options(2)));
        let mut sizes = Vec::new();
        while let Some(out) = simulation.step().unwrap() {
            sizes.extend(out.size.drain());
            assert_eq!(simulation.model().servers.iter().flatten().count(), sizes.last().copied().unwrap_or(0));
        }
        assert_eq!((sizes.first(), sizes.iter().max(), sizes.last()), (Some(&1), Some(&5), Some(&2)));
        assert!(sizes.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1));
        assert!(sizes.len() > 100);
    }

    /// A server is always there when a fixed pool would have one free, so every job is served at the same time.
    #[test]
    fn with_no_spares_it_is_the_busy_part_of_a_fixed_pool() {
        coupled! {
            struct Fixed { door: Source, queue: Queue }
            door.job -> queue.job;
        }

        let queue = Queue::new(5, Durations::exponential(1.0, Random::new(1, 1)));
        let mut fixed = Simulation::new(Fixed { door: door(1, &options(0)), queue });
        let mut elastic = Simulation::new(pool(1, &options(0)));
        for time in (1..400).map(f64::from) {
            fixed.run_until(time).unwrap();
            elastic.run_until(time).unwrap();
            assert_eq!(elastic.model().servers.iter().flatten().count(), fixed.model().queue.busy());
            assert_eq!(elastic.model().dispatcher.jobs.len(), fixed.model().queue.waiting());
        }
        fixed.run().unwrap();
        elastic.run().unwrap();
        assert_eq!(elastic.now(), fixed.now());
    }
}
