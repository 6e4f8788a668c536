use devs_core::prelude::*;

#[atomic(states(Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[deadlocked(Free)]
    fn waits(&self) {}
}

fn main() {}
