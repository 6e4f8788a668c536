use devs_core::prelude::*;

#[atomic(states(Idle = INF))]
enum Server {
    Fast,
    Slow,
}

impl Behavior for Server {}

fn main() {}
