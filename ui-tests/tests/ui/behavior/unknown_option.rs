use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32))]
struct Bay;

#[behavior(in_turns)]
impl Bay {
    #[external(Free, car => resume)]
    fn pass();
}

fn main() {}
