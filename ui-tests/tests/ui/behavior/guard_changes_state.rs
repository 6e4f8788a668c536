use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32))]
struct Bay {
    cars: Vec<u32>,
}

#[behavior]
impl Bay {
    #[external(Free, car if self.cars.pop().is_some() => resume)]
    fn pass();
}

fn main() {}
