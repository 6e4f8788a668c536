use devs_core::prelude::*;

#[atomic(states(Idle = INF))]
struct Server;

coupled! {
    struct Shop {
        server: Server,
    }
}

fn main() {}
