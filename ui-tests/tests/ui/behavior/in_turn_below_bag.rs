use devs_core::prelude::*;

#[atomic(states(Free = INF, Washing = 10.0), in(car: u32), out(clean: u32))]
struct Bay;

#[behavior(in_turn)]
impl Bay {
    #[external(Washing, car => resume)]
    fn refuse(_cars: &Bag<u32>);

    #[external(Free, car => Washing)]
    fn start();

    #[internal(Washing => Free)]
    fn finish();
}

fn main() {}
