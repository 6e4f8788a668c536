use devs_core::prelude::*;
use devs_core::random::Random;

#[atomic(states(Open = INF), in(packet))]
struct Channel {
    random: Random,
}

#[behavior]
impl Channel {
    #[external(Open, packet if self.random.chance(0.1) => resume)]
    fn lose();
}

fn main() {}
