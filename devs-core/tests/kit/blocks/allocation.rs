//! Once their lines have grown, the blocks run without allocating.

use devs_core::blocks::{Delay, Durations, Queue, Router, Sink, Source, Stopwatch};
use devs_core::prelude::*;
use devs_core::random::Random;

coupled! {
    struct Shop { door: Source, dealer: Router, tills: [Queue; 2], way_out: Delay, lost: Sink, visits: Stopwatch }
    door.job -> dealer.job;
    dealer.routed -> tills[|routed| routed.route].job.map(|routed| routed.job);
    for i in 0..2 {
        tills[i].done -> way_out.job;
        tills[i].rejected -> lost.job;
    }
    way_out.done.map(|job| job.created) -> visits.since;
}

#[test]
fn a_shop_in_its_steady_state_allocates_nothing() {
    // Whole seconds give many ties, and keep the range of the quantiles' bins fixed.
    let durations = |stream, choices: &[f64]| Durations::empirical(choices.iter().copied(), Random::new(1, stream));
    let mut simulation = Simulation::new(Shop {
        door: Source::new(durations(0, &[1.0, 2.0])),
        dealer: Router::random([1.0, 1.0], Random::new(1, 1)),
        tills: [2, 3].map(|stream| Queue::new(2, durations(stream, &[4.0, 9.0])).waiting_room(3)),
        way_out: Delay::new(durations(4, &[1.0, 2.0])),
        lost: Sink::new(),
        visits: Stopwatch::new(),
    });
    simulation.run_until(10_000.0).unwrap();
    let lost = simulation.model().lost.count();
    let allocations = allocation_counter::measure(|| assert!(simulation.run_until(20_000.0).is_ok()));
    assert_eq!(allocations.count_total, 0);
    assert!(simulation.model().lost.count() > lost);
}
