use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop<T> {
        buffer: Buffer<T>,
    }
    buffer.itme -> buffer.item;
}

fn main() {}
