use devs_core::prelude::*;

#[atomic(states(Idle, Busy = 1.0))]
struct Server;

impl Behavior for Server {}

fn main() {}
