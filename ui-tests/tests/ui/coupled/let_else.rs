use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server }
    let Some(next) = Some(1) else { return };
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
