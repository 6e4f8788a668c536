use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = std::mem::take(&mut self.service)))]
struct Server {
    service: f64,
}

impl Behavior for Server {}

fn main() {}
