//! Large and deep models, on a small stack.

use crate::models::*;
use devs_core::prelude::*;

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_million_components() {
    on_a_small_stack(|| {
        let mut sim = chain(1_000_000, 1.0, false);
        sim.run_until(1001.0).unwrap();
        assert_eq!(sim.model().relays.iter().map(|relay| relay.passed).sum::<u32>(), 1000);
    });
}

coupled! {
    struct Level { inner: Option<Box<Level>>, relays: Vec<Relay> }
    in(token: u32);
    self.token -> inner.token;
    for i in 0..self.relays.len() { self.token -> relays[i].token; }
    for i in 1..self.relays.len() { relays[i - 1].token -> relays[i].token; }
}

#[test]
fn devstone_100_by_100() {
    on_a_small_stack(|| {
        let core = Level { inner: None, relays: vec![Relay::default()] };
        let top =
            (1..100).fold(core, |inner, _| Level { inner: Some(Box::new(inner)), relays: vec![Relay::default(); 99] });
        let mut sim = Simulation::new(top);
        sim.schedule(0.0, |input| input.token.send(0)).unwrap();
        sim.run().unwrap();
        let levels = std::iter::successors(Some(sim.model()), |level| level.inner.as_deref());
        let passed: u32 = levels.flat_map(|level| &level.relays).map(|relay| relay.passed).sum();
        assert_eq!(passed, 99 * 100 / 2 * 99 + 1);
    });
}
