use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server }
    let next;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
