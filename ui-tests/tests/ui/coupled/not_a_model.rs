use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
        name: String,
    }
    door.job -> server.job;
}

fn run(shop: Shop) {
    let _ = Simulation::new(shop).run();
}

fn main() {}
