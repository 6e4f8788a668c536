//! A run that ends passive says whether jobs wait on each other.

use devs_core::Cause;
use devs_core::prelude::*;
use std::fmt;

#[atomic(states(Stuck = INF), in(free))]
struct Desk(Vec<u32>);

impl Behavior for Desk {
    const CAN_DEADLOCK: bool = true;

    fn external(&mut self, _: Context<Self>, _: &mut Self::Inputs) -> Next<Self> {
        self.0.clear();
        Next::resume()
    }

    fn list_deadlocked(&self, add: &mut dyn FnMut(fmt::Arguments<'_>)) {
        self.0.iter().for_each(|job| add(format_args!("job {job}")));
    }
}

coupled! { struct Office { desks: Vec<Desk>, inner: Vec<Office> } }

#[test]
fn a_deadlock_names_its_jobs_and_leaves_the_run_usable() {
    let inner = vec![Office { desks: vec![Desk(vec![7])], inner: vec![] }];
    let mut sim = Simulation::new(Office { desks: vec![Desk(vec![]), Desk(vec![3])], inner });
    let error = sim.run_until(5.0).unwrap_err();
    assert_eq!(error.cause(), &Cause::Deadlock);
    assert!(error.to_string().ends_with("each other: in `desks[1]`, job 3; in `inner[0].desks[0]`, job 7"), "{error}");
    sim.edit(|office| (office.desks.pop().is_some(), office.inner.pop().is_some())).unwrap();
    assert_eq!((sim.run().unwrap(), sim.now()), (Stop::Passive, 5.0));
}

#[test]
fn a_host_that_stops_at_a_time_may_still_free_the_jobs() {
    let mut sim = Simulation::new(Desk((0..20).collect()));
    assert_eq!(sim.run_until(1.0).unwrap(), Stop::Passive);
    assert!(sim.run().unwrap_err().to_string().ends_with("job 15; and 4 more"));
    sim.schedule(2.0, |input| input.free.send(())).unwrap();
    assert_eq!(sim.run().unwrap(), Stop::Passive);
}
