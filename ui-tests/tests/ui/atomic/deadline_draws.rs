use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = self.random.uniform()))]
struct Server {
    random: devs_core::random::Random,
}

impl Behavior for Server {}

fn main() {}
