use devs_core::prelude::*;

#[atomic(states(Washing = _, Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[internal(Washing => Free)]
    fn finish();
}

fn main() {}
