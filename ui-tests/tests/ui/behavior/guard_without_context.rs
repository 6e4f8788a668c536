use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32))]
struct Bay;

#[behavior]
impl Bay {
    #[external(Free, car if cx.now() > 1.0 => resume)]
    fn pass(&mut self) {}
}

fn main() {}
