use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        #[cfg(false)] server: Server,
    }
    door.job -> server.job;
}

fn main() {}
