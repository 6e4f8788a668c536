use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 0.0, Report = 0.0), in(job: u32), out(done: u32))]
struct Server {
    job: u32,
}

#[behavior]
impl Server {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[internal(Busy => Report)]
    fn finish();

    #[internal(Report => Busy)]
    fn again();
}

fn main() {}
