use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32), time_in_state = true)]
struct Bay;

#[behavior]
impl Bay {
    #[external(Free, car => resume)]
    fn pass();
}

fn main() {}
