use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server }
    door.count.map(f64::from).after(1.0) -> server.sped;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
