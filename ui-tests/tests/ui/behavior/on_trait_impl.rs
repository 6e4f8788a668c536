use devs_core::prelude::*;

#[atomic(states(Idle = INF))]
struct Server;

#[behavior]
impl Behavior for Server {}

fn main() {}
