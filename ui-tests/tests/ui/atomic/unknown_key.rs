use devs_core::prelude::*;

#[atomic(state(Idle = INF, Busy = 1.0), in(job: u32))]
struct Server;

#[behavior]
impl Server {
    #[external(Idle, job => Busy)]
    fn take(job: u32);

    #[internal(Busy => Idle)]
    fn finish();
}

fn run() {
    let _ = Simulation::new(Server).run();
}

fn main() {}
