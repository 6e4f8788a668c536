use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32), test_inputs(1.0 => job))]
struct Server;

impl Behavior for Server {}

fn main() {}
