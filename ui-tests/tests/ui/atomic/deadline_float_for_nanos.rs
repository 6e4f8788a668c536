use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 1.5), time = Nanos)]
struct Server;

impl Behavior for Server {}

fn main() {}
