use devs_core::prelude::*;

#[atomic(states(Idle = INF), inputs(job: u32))]
struct Server;

impl Behavior for Server {}

fn main() {}
