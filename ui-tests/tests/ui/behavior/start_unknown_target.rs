use devs_core::prelude::*;

#[atomic(states(Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[start(=> Fre)]
    fn open();
}

fn main() {}
