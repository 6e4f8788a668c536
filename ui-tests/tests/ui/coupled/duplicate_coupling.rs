use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    server.done.map(f64::from) -> server.speed;
    door.job -> server.job;
    door.job -> server.job;
}

fn main() {}
