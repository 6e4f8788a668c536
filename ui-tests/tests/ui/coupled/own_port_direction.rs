use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    out(served: u32);
    self.served -> server.done;
}

fn main() {}
