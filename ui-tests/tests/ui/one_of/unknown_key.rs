use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

#[one_of(states(Idle = INF))]
enum Node {
    Server(Server),
}

fn run(model: Node) {
    let _ = Simulation::new(model).run();
}

fn main() {}
