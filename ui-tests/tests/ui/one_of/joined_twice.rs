use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

#[one_of(in(job: Job), out(done: u32))]
enum Node {
    #[ports(in(job = job, job = speed))]
    Server(Server),
}

fn run(model: Node) {
    let _ = Simulation::new(model).run();
}

fn main() {}
