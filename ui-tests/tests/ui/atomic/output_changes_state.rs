use devs_core::prelude::*;

#[atomic(states(Tick = 1.0), out(count: u32))]
struct Counter {
    count: u32,
}

impl Behavior for Counter {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        self.count += 1;
        out.count.send(self.count);
    }
}

fn main() {}
