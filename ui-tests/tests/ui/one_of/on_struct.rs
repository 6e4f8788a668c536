use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

#[one_of(in(job: Job), out(done: u32))]
struct Node {
    server: Server,
}

fn run(model: Node) {
    let _ = Simulation::new(model).run();
}

fn main() {}
