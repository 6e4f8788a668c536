use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
        spare: Server,
    }
    door.job -> server.job;
    door.job -> spare.job;
}

fn main() {}
