use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32; 0))]
struct Server;

impl Behavior for Server {}

fn main() {}
