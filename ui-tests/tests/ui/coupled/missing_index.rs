use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        servers: [Server; 3],
    }
    door.job -> servers.job;
}

fn main() {}
