use devs_core::prelude::*;

#[atomic(states(Free = INF, Closed = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[start(=> Closed)]
    fn open();
}

fn main() {}
