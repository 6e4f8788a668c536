//! A file in version 1 of the format, which every release must go on reading. Neither it nor its model may change.

use devs_core::{Lifetime, prelude::*, random::Random, snapshot};
use serde::{Deserialize, Serialize};

pub const VERSION_1: &[u8] = include_bytes!("version-1.snapshot");

#[atomic(states(Idle = INF, Busy = 2.0), in(job: u32), out(done: u32))]
#[derive(Serialize, Deserialize)]
pub struct Server {
    job: u32,
    random: Random,
}

impl Behavior for Server {
    fn external(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.job = input.job.drain().sum::<u32>() * 100 + self.random.below(100) as u32;
        Next::enter(ServerState::Busy)
    }

    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.done.send(self.job);
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(ServerState::Idle)
    }
}

coupled! {
    #[derive(Serialize, Deserialize)]
    pub struct Shop {
        pair: [Server; 2],
        late: Lifetime<Server>,
        spare: Option<Server>,
        branches: Vec<Shop>,
    }
    in(job: u32);
    out(done: u32);
    self.job -> pair[0].job;
    self.job -> late.job;
    pair[0].done -> pair[1].job;
    pair[1].done -> self.done;
    late.done -> self.done;
    for i in 0..self.branches.len() {
        self.job -> branches[i].job;
        branches[i].done -> self.done;
    }
}

fn shop(branches: Vec<Shop>) -> Shop {
    let server = |stream| Server { job: 0, random: Random::new(branches.len() as u64, stream) };
    Shop { pair: [server(0), server(1)], late: Lifetime::new(server(2), 4.0, INF), spare: None, branches }
}

/// The run that the sample holds.
pub fn at_the_cut() -> Simulation<Shop> {
    let mut simulation = Simulation::new(shop(vec![shop(Vec::new())]));
    simulation.schedule(0.5, |inputs| inputs.job.send(1)).unwrap();
    simulation.schedule(5.0, |inputs| inputs.job.send(2)).unwrap();
    simulation.run_until(3.0).unwrap();
    simulation
}

fn rest_of(mut simulation: Simulation<Shop>) -> Vec<(f64, u32)> {
    let mut done = Vec::new();
    simulation.run_until_with(INF, |at, outputs| done.extend(outputs.done.drain().map(|job| (at, job)))).unwrap();
    done
}

#[test]
fn version_1_resumes() {
    let resumed = snapshot::read::<Shop>(VERSION_1).unwrap();
    assert_eq!((resumed.now(), resumed.steps()), (3.0, 2));
    let done = rest_of(resumed);
    assert_eq!(Vec::from_iter(done.iter().map(|&(at, _)| at)), [4.5, 4.5, 7.0, 7.0, 9.0, 9.0]);
    assert_eq!(done, rest_of(at_the_cut()));
}

#[test]
fn version_1_is_what_is_written() {
    assert!(crate::bytes(&at_the_cut()) == VERSION_1);
}
