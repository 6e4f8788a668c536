use devs_core::prelude::*;

#[atomic(states(Free = INF))]
struct Bay;

#[behavior]
impl Bay {
    #[end]
    fn close() -> Next<Self> {
        Next::resume()
    }
}

fn main() {}
