use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32; ROOM))]
struct Server;

const ROOM: usize = 0;

impl Behavior for Server {}

fn main() {}
