use devs_core::prelude::*;

#[atomic(states(Free = INF, Washing = 10.0), in(car: u32), out(clean: u32))]
struct Bay {
    count: u32,
}

#[behavior]
impl Bay {
    #[external(Free, car => Washing)]
    fn start();

    #[output(Washing => clean)]
    fn hand_back(&self) -> u32 {
        self.number()
    }

    fn number(&mut self) -> u32 {
        self.count += 1;
        self.count
    }

    #[internal(Washing => Free)]
    fn finish();
}

fn main() {}
