use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 2.0), in(job: u32), out(done: u32))]
struct Server<T> {
    job: u32,
    tag: T,
}

#[behavior]
impl<T> Server<T> {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[internal(Bsy => Idle)]
    fn finish();
}

fn main() {}
