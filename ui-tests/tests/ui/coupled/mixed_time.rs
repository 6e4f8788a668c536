use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        clock: Clock,
        door: Door,
    }
    clock.tick -> door.open;
}

fn run(shop: Shop) {
    let _ = Simulation::new(shop).run();
}

fn main() {}
