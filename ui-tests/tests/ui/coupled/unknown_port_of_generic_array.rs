use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop<const N: usize> {
        door: Door,
        servers: [Server; N],
    }
    for i in 0..N { door.job -> servers[i].jbo; }
}

fn main() {}
