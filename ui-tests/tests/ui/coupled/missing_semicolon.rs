use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    door.job -> server.job
    server.done.map(f64::from) -> server.speed;
}

fn main() {}
