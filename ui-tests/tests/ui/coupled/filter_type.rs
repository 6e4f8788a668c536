use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    door.count.filter(|count| count + 1).map(f64::from) -> server.speed;
}

fn main() {}
