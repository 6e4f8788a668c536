use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        door: Door,
        #[parallel] servers: Vec<Server>,
    }
}

fn main() {}
