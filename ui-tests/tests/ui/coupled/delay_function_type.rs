use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server }
    door.count.map(f64::from).after_with(|speed| *speed as u32) -> server.speed;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
