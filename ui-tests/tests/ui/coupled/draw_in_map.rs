use devs_core::prelude::*;

#[path = "../parts.rs"]
mod parts;
use parts::*;

coupled! {
    struct Shop { door: Door, server: Server, #[param] random: devs_core::random::Random }
    door.count.map(|_| self.random.uniform()) -> server.speed;
}

fn run(model: Shop) {
    let _ = Simulation::new(model).run();
}

fn main() {}
