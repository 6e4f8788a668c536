use devs_core::prelude::*;

#[atomic(states(Idle = INF), in(job: u32), out(job: u32))]
struct Node(f64);

impl Behavior for Node {}

// The macro refuses the model before it needs the real type, which is behind a feature.
type Partitioned<M> = Vec<M>;

coupled! {
    struct Net { #[partitioned(lookahead = 1.0)] nodes: Partitioned<Node> }
    change(grow: u32);
}

fn main() {}
