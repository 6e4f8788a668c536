use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32, stop, job: u8))]
struct Server;

impl Behavior for Server {}

fn main() {}
