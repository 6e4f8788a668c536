use devs_core::prelude::*;

#[atomic(states(Idle = INF))]
struct Server;

fn run() {
    let _ = Simulation::new(Server).run();
}

fn main() {}
