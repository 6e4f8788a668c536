use devs_core::prelude::*;

#[atomic(states(Busy = _, Idle = INF))]
struct Server;

impl Behavior for Server {}

fn main() {}
