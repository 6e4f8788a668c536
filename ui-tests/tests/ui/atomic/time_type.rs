use devs_core::prelude::*;

#[atomic(states(Idle = INF), time = u64)]
struct Server;

impl Behavior for Server {}

fn main() {}
