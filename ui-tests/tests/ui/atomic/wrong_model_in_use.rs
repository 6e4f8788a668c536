use devs_core::prelude::*;

#[atomic(states(Idle = INF, Busy), in(job: u32), out(done: u32))]
struct Server;

#[behavior]
impl Server {
    #[external(Idle, job => Busy)]
    fn take(job: u32);

    #[internal(Busy => Idle)]
    fn finish();
}

coupled! {
    struct Shop {
        servers: Vec<Server>,
    }
    in(job: u32);
    self.job -> servers[0].job;
    servers[0].done -> servers[1].job;
}

fn run(shop: Shop) {
    let mut sim = Simulation::new(shop);
    let _ = sim.schedule(1.0, |input| input.job.send(1));
    let _ = (sim.run_until(2.0), ServerState::Idle);
}

fn main() {}
