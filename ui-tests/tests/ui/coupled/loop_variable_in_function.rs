use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop {
        servers: Vec<Server>,
        #[param] links: Vec<(usize, usize)>,
    }
    for &(a, b) in &self.links { servers[a].done.map(|_| b as f64) -> servers[b].speed; }
}

fn main() {}
