use devs_core::prelude::*;

#[atomic(states(Free = INF), in(car: u32))]
struct Bay {
    idle: f64,
}

#[behavior]
impl Bay {
    #[external(Free, car => Free)]
    fn pass(&mut self, cx: Context<Self>) {
        self.idle += cx.time_in_state();
    }
}

fn main() {}
