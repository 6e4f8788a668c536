use devs_core::prelude::*;

#[atomic(states(Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[start(=> resume)]
    fn open();
}

fn main() {}
