use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy = 1.0, Idle = 2.0), in(job: u32))]
struct Server;

#[behavior]
impl Server {
    #[external(Idle, job => Busy)]
    fn take(job: u32);

    #[internal(Busy => Idle)]
    fn finish();
}

fn main() {}
