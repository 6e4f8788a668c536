use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server }
    door.count.flat_map(|count| count + 1) -> server.speed;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
