use devs_core::prelude::*;

#[atomic(states(Free = INF, Washing = 10.0), in(car: u32), out(clean: u32))]
struct Bay {
    car: Option<u32>,
}

#[behavior]
impl Bay {
    #[external(Free, car => Washing)]
    fn start();

    #[output(Washing => clean)]
    fn hand_back(&self) -> Option<u32> {
        self.car.take()
    }

    #[internal(Washing => Free)]
    fn finish();
}

fn main() {}
