use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32))]
struct Bay;

#[behavior]
impl Bay {
    #[external(Free, car)]
    fn refuse(car: u32) -> Next<Self> {
        Next::fail(car)
    }
}

fn main() {}
