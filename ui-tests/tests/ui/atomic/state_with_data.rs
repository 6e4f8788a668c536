use devs_core::prelude::*;

#[atomic(states(Free = INF, Washing(u32) = 10.0), in(car: u32))]
struct Bay;

#[behavior]
impl Bay {
    #[external(Free, car => Washing)]
    fn start();

    #[internal(Washing => Free)]
    fn finish();
}

fn main() {}
