use devs_core::prelude::*;

#[atomic(states(Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[end(Free => Free)]
    fn close();
}

fn main() {}
