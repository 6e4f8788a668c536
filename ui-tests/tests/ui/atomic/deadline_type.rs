use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = self.service))]
struct Server {
    service: u32,
}

impl Behavior for Server {}

fn main() {}
