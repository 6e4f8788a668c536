use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, servers: Vec<Server> }
    door.count.map(f64::from) -> servers[0][1].speed;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
