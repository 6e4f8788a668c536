//! Once their lines have grown, the blocks run without allocating.

use devs_core::blocks::*;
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

coupled! {
    struct Works {
        door: Arrivals,
        crew: Resources,
        cut: Station<Held>,
        polish: Station<Held>,
        tank: Container,
        dice: Dice,
        hold: Hold,
        fork: Fork,
        branches: Delay<JobPart>,
        join: Join,
        store: Store<Job>,
        gate: Gate,
        choice: ShortestLine,
    }
    door.drawn.map(|(job, mut random)| Claim::new(job, Units::of(0, 1).and(1, 1 + random.below(2))))
        .map(|claim| claim.patience(4.0)) -> crew.seize;
    crew.granted.map(|held| Visit::new(held).priority(held.job.id as i64 % 2).class(1)) -> cut.visit;
    cut.offer -> polish.visit;
    polish.accepted -> cut.release;
    cut.lost.map(|lost| lost.job.grant) -> crew.release;
    polish.done.map(|held| held.grant) -> crew.release;
    polish.done.map(|held| Claim::new(held.job, 2.0)) -> tank.take;
    tank.low -> tank.fill;
    tank.taken -> dice.job;
    dice.drawn.map(|(job, mut random)| (job, random.below(3) as f64)) -> hold.job;
    hold.done -> fork.job;
    fork.part -> branches.job;
    branches.done -> join.part;
    join.done.map(|job| Claim::new(job, job.id)) -> store.put;
    hold.done.map(|job| Claim::new(job, Some(job.id))) -> store.take;
    store.taken.map(|(job, _)| job) -> gate.job;
    gate.done -> choice.job;
    choice.routed.map(|routed| routed.route) -> choice.left;
}

#[test]
fn nor_do_stations_resources_and_the_rest() {
    let durations = |stream, choices: &[f64]| Durations::empirical(choices.iter().copied(), Random::new(1, stream));
    let mut simulation = Simulation::new(Works {
        door: Arrivals::new(durations(0, &[2.0, 3.0]), Random::new(1, 1)).batches([(1, 1.0), (2, 1.0)]),
        crew: Resources::new([4, 6]),
        cut: Station::new(0, durations(2, &[1.0, 2.0]))
            .shifts(Timetable::new([(0.0, 2), (5.0, 1)]).repeat(9.0))
            .breakdowns(durations(3, &[7.0, 9.0]), durations(4, &[1.0]), Interruption::Restart)
            .preemptive(Interruption::Resume)
            .discipline(Discipline::Random(Random::new(1, 5)))
            .patience(durations(6, &[1.0, 2.0]))
            .blocking()
            .recording(),
        polish: Station::new(1, durations(7, &[1.0, 2.0])).waiting_room(0),
        tank: Container::new(9.0, 9.0).reorder_below(3.0),
        dice: Dice::new(Random::new(1, 8)),
        hold: Hold::new(),
        fork: Fork::new(2),
        branches: Delay::new(durations(9, &[0.0, 1.0])),
        join: Join::new(),
        store: Store::new([]),
        gate: Gate::opened(),
        choice: ShortestLine::new(2),
    });
    simulation.run_until(30_000.0).unwrap();
    let met = simulation.model().store.takes().met;
    let allocations = allocation_counter::measure(|| assert!(simulation.run_until(35_000.0).is_ok()));
    assert_eq!(allocations.count_total, 0);
    assert!(simulation.model().store.takes().met > met + 1_000);
}
