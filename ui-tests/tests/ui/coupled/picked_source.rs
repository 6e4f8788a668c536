use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        servers: [Server; 3],
    }
    servers[|_| 0].done.map(f64::from) -> servers[1].speed;
}

fn main() {}
