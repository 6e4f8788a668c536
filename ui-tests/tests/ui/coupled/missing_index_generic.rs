use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop<T> {
        door: Door,
        buffers: Vec<Buffer<T>>,
    }
    door.job -> buffers.item;
}

fn main() {}
