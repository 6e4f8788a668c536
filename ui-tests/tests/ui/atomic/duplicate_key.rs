use devs_core::prelude::*;

#[atomic(states(Idle = INF), time = Nanos, time = f64)]
struct Server;

impl Behavior for Server {}

fn main() {}
