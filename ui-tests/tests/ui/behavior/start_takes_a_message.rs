use devs_core::prelude::*;

#[atomic(states(Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[start]
    fn open(_car: u32) {}
}

fn main() {}
