use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        servers: [Server; 3],
    }
    for i in 0..=3 { servers[i].done.map(f64::from) -> servers[0].speed; }
}

fn main() {}
