use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32, #[cfg(test)] probe))]
struct Server;

impl Behavior for Server {}

fn main() {}
