//! A model with all that is hard to save: random state, infinite deadlines, zero-time cascades, ties, lifetimes and
//! a structure that changes.

use devs_core::{Editor, Lifetime, prelude::*, random::Random};
use serde::{Deserialize, Serialize};

/// Half the delays are whole quarters, so that events often coincide.
fn delay<T: Time>(random: &mut Random) -> T {
    T::from_secs_f64(if random.chance(0.5) { random.below(5) as f64 / 4.0 } else { random.uniform() })
}

#[atomic(states(Wait = T::ZERO), in(rush: u64), out(job: u64, hire: u64, dismiss: u64), time = T)]
#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Boss<T: Time> {
    random: Random,
    job: u64,
    last_order: T,
}

impl<T: Time> Behavior for Boss<T> {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.job.send(self.job);
        match self.job % 8 {
            0 | 1 => out.hire.send(self.job),
            2 => out.dismiss.send(self.job),
            _ => {}
        }
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        self.job = self.random.below(1000) as u64;
        Next::hold(cx.state(), delay::<T>(&mut self.random))
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.job = input.rush.drain().fold(self.job, |job, rush| (job * 3 + rush) % 1000);
        self.last_order = cx.elapsed();
        Next::resume()
    }
}

#[atomic(states(Idle = INF, Busy = self.service, Polish = 0), in(job: u64), out(done: u64), time = T)]
#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
pub struct Worker<T: Time> {
    random: Random,
    service: T,
    job: u64,
    /// Depends on the time of the last transition, which only the scheduler knows.
    waited: f64,
}

impl<T: Time> Worker<T> {
    fn new(seed: u64) -> Self {
        Self { random: Random::new(seed, 1), service: T::INFINITY, job: 0, waited: 0.0 }
    }
}

impl<T: Time> Behavior for Worker<T> {
    fn output(&self, cx: Context<Self>, out: &mut Self::Outputs) {
        if cx.state() == WorkerState::Polish {
            out.done.send(self.job ^ self.waited.to_bits() >> 8);
        }
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(if self.random.chance(0.6) { WorkerState::Polish } else { WorkerState::Idle })
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.waited += cx.elapsed().as_secs_f64();
        self.job = input.job.drain().fold(self.job, |sum, job| sum.wrapping_mul(31).wrapping_add(job));
        self.service = delay(&mut self.random);
        if cx.state() == WorkerState::Idle { Next::enter(WorkerState::Busy) } else { Next::resume() }
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(bound = "")]
    pub struct Pair<T: Time> {
        hands: [Worker<T>; 2],
    }
    time = T;
    in(job: u64);
    out(done: u64);
    self.job -> hands[0].job;
    hands[0].done -> hands[1].job;
    hands[1].done -> self.done;
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    #[serde(bound = "")]
    pub struct Factory<T: Time> {
        boss: Boss<T>,
        workers: Vec<Worker<T>>,
        spare: Option<Pair<T>>,
        seasonal: Vec<Lifetime<Pair<T>>>,
    }
    time = T;
    in(rush: u64);
    out(done: u64);
    change(hire: u64, dismiss: u64);
    select(|imminent| imminent.last());
    self.rush -> boss.rush;
    boss.hire -> self.hire;
    boss.dismiss -> self.dismiss;
    boss.job -> spare.job;
    spare.done -> self.done;
    for i in 0..self.workers.len() {
        boss.job -> workers[i].job;
        workers[i].done -> self.done;
    }
    for i in 0..self.seasonal.len() {
        boss.job -> seasonal[i].job;
        seasonal[i].done -> self.done;
    }
}

impl<T: Time> Factory<T> {
    pub fn new(seed: u64) -> Self {
        let time = T::from_secs_f64;
        let lives = [(0.0, 2.0), (1.5, 4.25), (3.0, INF), (INF, INF)];
        Self {
            boss: Boss { random: Random::new(seed, 0), job: 3, last_order: T::INFINITY },
            workers: vec![Worker::new(seed)],
            spare: None,
            seasonal: lives.map(|(birth, end)| Lifetime::new(pair(seed), time(birth), time(end))).into(),
        }
    }

    fn hire(factory: &mut Editor<'_, Self>, seed: u64) {
        factory.workers.push(Worker::new(seed));
        if seed.is_multiple_of(8) {
            factory.spare.edit(|spare| {
                spare.insert(pair(seed));
            });
        }
    }

    fn dismiss(factory: &mut Editor<'_, Self>, number: u64) {
        if !factory.workers.is_empty() {
            factory.workers.remove(number as usize % factory.workers.len());
        }
        factory.spare.edit(|spare| spare.take());
    }
}

fn pair<T: Time>(seed: u64) -> Pair<T> {
    Pair { hands: [Worker::new(seed + 1), Worker::new(seed + 2)] }
}
