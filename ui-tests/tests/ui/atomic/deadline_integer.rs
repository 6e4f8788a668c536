use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 5))]
struct Server;

impl Behavior for Server {}

fn main() {}
