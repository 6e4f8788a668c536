use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        servers: [Server; SERVERS],
    }
    door.job -> servers[SERVERS].job;
}

const SERVERS: usize = 3;

fn main() {}
