//! The library under another name, with its usual one taken by something else.

extern crate core as devs_core;
extern crate devs_core as simulator;

use simulator::prelude::*;

#[atomic(states(Idle = INF, Busy = 1.0), in(job: u32), out(done: u32), test_inputs(1.0 => job(7)), crate = simulator)]
struct Server(u32);

#[behavior(crate = crate::simulator)]
impl Server {
    #[external(Idle, job => Busy)]
    #[confluent(Busy, job => Busy)]
    fn take(&mut self, job: u32) {
        self.0 = job;
    }

    #[output(Busy => done)]
    fn emit(&self) -> u32 {
        self.0.min(100)
    }

    #[internal(Busy => Idle)]
    fn finish();
}

coupled! {
    struct Shop { servers: Vec<Server> }
    crate = ::simulator;
    in(job: u32);
    out(done: u32);
    test_inputs(1.0 => job(7));
    self.job -> servers[0].job;
    for i in 0..self.servers.len() { servers[i].done -> self.done; }
}

#[test]
fn a_message_passes_through() {
    let mut sim = Simulation::new(Shop { servers: vec![Server(0)] });
    sim.schedule_test_inputs().unwrap();
    let mut received = Vec::new();
    sim.run_until_with(9.0, |_, output| received.extend(output.done.drain())).unwrap();
    assert_eq!(received, [7]);
    assert_eq!(devs_core::mem::size_of::<ServerState>(), 1);
}
