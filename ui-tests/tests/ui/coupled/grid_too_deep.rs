use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { servers: Vec<Vec<Vec<Vec<Server>>>> }
    
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
