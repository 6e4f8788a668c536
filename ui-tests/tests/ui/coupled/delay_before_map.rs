use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server }
    door.count.after(1.0).map(f64::from) -> server.speed;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
