use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

#[one_of()]
enum Node {
    Door(Door),
    Clock(Clock),
}

fn run(model: Node) {
    let _ = Simulation::new(model).run();
}

fn main() {}
