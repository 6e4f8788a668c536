use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32))]
struct Bay;

#[behavior]
impl Bay {
    #[external(Free, car if car.is_power_of_two() => resume)]
    fn pass(&mut self) {}
}

fn main() {}
