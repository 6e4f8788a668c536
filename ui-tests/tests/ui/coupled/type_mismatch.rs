use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    door.count -> server.speed;
}

fn run(shop: Shop) {
    let _ = Simulation::new(shop).run();
}

fn main() {}
