use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, servers: [[Server; 2]; 2] }
    door.count.map(f64::from) -> servers[0].speed;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
