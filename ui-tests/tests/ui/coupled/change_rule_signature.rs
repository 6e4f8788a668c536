use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        server: Server,
    }
    change(hire: u32);
    door.count -> self.hire;
}

impl Shop {
    fn hire(&mut self, _count: u32) {}
}

fn main() {}
