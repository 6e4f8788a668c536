//! PHOLD on NeXosim. A model can have many events pending, so a node needs no list of its jobs.

use devs_benches::workloads::phold::{Dealer, Phold};
use nexosim::model::{Context, Model, schedulable};
use nexosim::ports::Output;
use nexosim::simulation::{Mailbox, SimInit};
use serde::{Deserialize, Serialize};

use super::duration;

#[derive(Serialize, Deserialize)]
struct Node {
    outputs: [Output<()>; 4],
    index: usize,
    dealer: Dealer,
}

#[Model]
impl Node {
    #[nexosim(init)]
    async fn init(&mut self, cx: &Context<Self>) {
        self.job((), cx);
    }

    fn job(&mut self, _: (), cx: &Context<Self>) {
        let (delay, direction) = self.dealer.deal();
        cx.schedule_event(duration(delay), schedulable!(Self::pass), direction).unwrap();
    }

    #[nexosim(schedulable)]
    async fn pass(&mut self, direction: usize) {
        self.outputs[direction].send(()).await;
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        crate::totals::add(self.dealer.counts(self.index));
    }
}

pub fn add(mut bench: SimInit, size: Phold) -> SimInit {
    // Room for a job from each neighbour at once, in a quarter of the default mailbox's memory.
    let mailboxes: Vec<Mailbox<Node>> = (0..size.nodes()).map(|_| Mailbox::with_capacity(4)).collect();
    let addresses: Vec<_> = mailboxes.iter().map(Mailbox::address).collect();
    for (index, mailbox) in mailboxes.into_iter().enumerate() {
        let mut node = Node { outputs: Default::default(), index, dealer: Dealer::new(index) };
        for (direction, output) in node.outputs.iter_mut().enumerate() {
            output.connect(Node::job, &addresses[size.neighbour(index, direction)]);
        }
        bench = bench.add_model(node, mailbox, &index.to_string());
    }
    bench
}
