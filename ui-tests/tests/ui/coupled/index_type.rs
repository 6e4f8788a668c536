use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        servers: [Server; 3],
        #[param] express: u32,
    }
    door.job -> servers[self.express].job;
}

fn main() {}
