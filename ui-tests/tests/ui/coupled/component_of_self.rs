use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    door.job -> self.server.job;
}

fn main() {}
