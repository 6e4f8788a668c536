use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32), out(job: u32))]
struct Node(f64);

impl Behavior for Node {}

coupled! {
    struct Net { #[partitioned(lookahead = 1.0)] nodes: Vec<Node> }
}

fn main() {}
