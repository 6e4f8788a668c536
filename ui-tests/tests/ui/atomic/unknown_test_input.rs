use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32), test_inputs(1.0 => jbo(4)))]
struct Server;

impl Behavior for Server {}

fn main() {}
