use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(in: u32))]
struct Server;

impl Behavior for Server {}

fn main() {}
