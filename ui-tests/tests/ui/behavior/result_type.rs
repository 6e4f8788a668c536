use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 2.0), in(job: u32), out(done: u32))]
struct Server {
    job: u32,
}

#[behavior]
impl Server {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: u32) {
        self.job = job;
    }

    #[internal(Busy => Idle)]
    fn finish(&mut self) -> Result<u32, String> {
        Ok(self.job)
    }
}

fn main() {}
