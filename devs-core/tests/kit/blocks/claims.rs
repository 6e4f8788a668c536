//! Resources, the container and the store, on cases small enough to work by hand.

use devs_core::Cause;
use devs_core::blocks::*;
use devs_core::prelude::*;

use super::faults::assert_fails;
use super::{collect, fed};

/// A name, and how long it holds its units.
type Task = (char, f64);

coupled! {
    struct Shop { crew: Resources<Task>, work: Station<Held<Task>> }
    in(seize: Claim<Task, Units>, capacity: (usize, usize), places: usize, withdraw: Withdraw);
    out(news: String);
    self.seize -> crew.seize;
    self.capacity -> crew.capacity;
    self.places -> crew.waiting_room;
    self.withdraw -> crew.withdraw;
    crew.granted.map(|held| Visit::new(held).service(held.job.1).id(held.grant.number())) -> work.visit;
    crew.preempted.map(|held| Withdraw::Abort(held.grant.number())) -> work.withdraw;
    work.done.map(|held| held.grant) -> crew.release;
    crew.granted.map(|held| held.job.0.to_string()) -> self.news;
    crew.lost.map(|lost| format!("{} {}", lost.job.0, lost.outcome)) -> self.news;
    work.lost.map(|lost| format!("{} owed {}", lost.job.job.0, lost.remaining.unwrap())) -> self.news;
}

fn shop(crew: Resources<Task>, claims: &[(f64, Claim<Task, Units>)]) -> Simulation<Shop> {
    let shop = Shop { crew, work: Station::new(usize::MAX, Durations::constant(0.0)) };
    fed(shop, claims.iter().copied(), |inputs, claim| inputs.seize.send(claim))
}

fn news(simulation: &mut Simulation<Shop>) -> String {
    let news = collect(simulation, |out| out.news.drain().collect());
    news.iter().map(|(time, news)| format!("{time} {news}")).collect::<Vec<_>>().join(", ")
}

fn claim(name: char, duration: f64, units: usize) -> Claim<Task, Units> {
    Claim::new((name, duration), Units::of(0, units))
}

#[test]
fn a_large_claim_is_not_passed_but_by_priority_or_until_its_patience_ends() {
    let run = |large| {
        let claims = [
            (0.0, claim('a', 4.0, 2)),
            (1.0, large),
            (2.0, claim('c', 1.0, 1)),
            (2.5, claim('d', 0.25, 1).priority(1)),
        ];
        news(&mut shop(Resources::new([3]), &claims))
    };
    assert_eq!(run(claim('b', 1.0, 3)), "0 a, 2.5 d, 4 b, 5 c");
    assert_eq!(run(claim('b', 1.0, 3).patience(2.0)), "0 a, 2.5 d, 3 c, 3 b reneged");
}

#[test]
fn several_kinds_are_all_or_nothing_and_a_waiting_claim_keeps_only_what_it_is_short_of() {
    let task = |name, duration, machine| Claim::new((name, duration), Units::of(machine, 1).and(2, 1));
    let claims = [(0.0, task('a', 4.0, 0)), (1.0, task('b', 1.0, 0)), (2.0, task('c', 1.0, 1))];
    let mut simulation = shop(Resources::new([1, 1, 2]), &claims);
    assert_eq!(news(&mut simulation), "0 a, 2 c, 4 b");
    let crew = &simulation.model().crew;
    assert_eq!([0, 1, 2].map(|kind| crew.utilization(kind, 10.0)), [0.5, 0.1, 0.3]);
    assert_eq!((crew.statistics().wait.mean(), crew.statistics().waiting.mean(10.0)), (1.0, 0.3));
}

#[test]
fn preemption_takes_no_more_than_it_needs_and_nothing_in_vain() {
    let claims = [
        (0.0, claim('a', 9.0, 1)),
        (0.0, claim('b', 9.0, 1)),
        (0.0, claim('c', 6.0, 1).priority(5)),
        (1.0, claim('d', 1.0, 1).priority(1)),
        (3.0, claim('e', 1.0, 3).priority(1)),
    ];
    let found = news(&mut shop(Resources::new([3]).preemptive(), &claims));
    assert_eq!(found, "0 c, 0 a, 0 b, 1 d, 1 b owed 8, 6 e, 6 a owed 3");
}

#[test]
fn units_off_shift_are_waited_for_and_that_is_no_deadlock() {
    let claims = [
        (1.0, claim('a', 1.0, 2)),
        (1.0, claim('b', 1.0, 1)),
        (1.0, claim('c', 1.0, 2).class(1)),
        (9.0, claim('d', 1.0, 1)),
    ];
    let mut simulation = shop(Resources::new([2]), &claims);
    for (time, units) in [(0.0, 1), (4.0, 2), (8.0, 0)] {
        simulation.schedule(time, |inputs| inputs.capacity.send((0, units))).unwrap();
    }
    simulation.schedule(3.0, |inputs| inputs.withdraw.send(Withdraw::Class(1))).unwrap();
    assert_eq!(news(&mut simulation), "1 b, 3 c withdrawn, 4 a");
    assert_eq!((simulation.model().crew.waiting(), simulation.model().crew.utilization(0, 20.0)), (1, 0.25));
}

#[test]
fn a_grant_is_given_back_in_parts_and_only_once() {
    let claim = Claim::new('a', Units::of(0, 2).and(1, 1));
    let mut simulation = fed(Resources::new([2, 1]), [(0.0, claim)], |inputs, claim| inputs.seize.send(claim));
    let grant = collect(&mut simulation, |out| out.granted.drain().collect())[0].1.grant;
    let mut after = |send: &dyn Fn(&mut ResourcesInputs<char, f64>)| {
        simulation.schedule(0.0, send).unwrap();
        simulation.run().map(|_| [0, 1].map(|kind| simulation.model().busy(kind)))
    };
    assert_eq!(after(&|inputs| inputs.release_part.send((grant, Units::of(0, 1)))).unwrap(), [1, 1]);
    assert_eq!(after(&|inputs| inputs.release.send(grant)).unwrap(), [0, 0]);
    assert!(after(&|inputs| inputs.release.send(grant)).unwrap_err().to_string().contains("released before"));
}

#[test]
fn jobs_that_each_hold_what_the_other_wants_are_named() {
    coupled! {
        struct Table { forks: Resources<(&'static str, usize)> }
        in(seize: Claim<(&'static str, usize), Units>);
        self.seize -> forks.seize;
        forks.granted.map(|held| Claim::new(held.job, Units::of(held.job.1, 1))) -> forks.seize;
    }

    let diners = [("Ann", 0), ("Bo", 1)].map(|(name, fork)| (0.0, Claim::new((name, 1 - fork), Units::of(fork, 1))));
    let mut simulation = fed(Table { forks: Resources::new([1, 1]) }, diners, |inputs, claim| inputs.seize.send(claim));
    let error = simulation.run().unwrap_err();
    assert!(matches!(error.cause(), Cause::Deadlock));
    let words = ["forks", r#"("Ann", 1) holds 1 of kind 0"#, r#"("Bo", 0) waits for 1 of kind 0"#];
    assert!(words.iter().all(|words| error.to_string().contains(words)), "{error}");
}

/// A negative amount is one to take.
fn tank(container: Container<char>, amounts: &[(f64, f64)]) -> Simulation<Container<char>> {
    let claims = amounts.iter().zip('a'..).map(|(&(time, amount), name)| (time, (name, amount)));
    fed(container, claims, |inputs, (name, amount)| {
        if amount < 0.0 { &mut inputs.take } else { &mut inputs.put }.send(Claim::new(name, amount.abs()));
    })
}

#[test]
fn a_container_serves_takers_in_order_and_reorders_once() {
    let amounts = [(1.0, -7.0), (2.0, -5.0), (3.0, -1.0), (4.0, 3.0), (5.0, 9.0), (6.0, 4.0), (8.0, -9.0)];
    let mut simulation = tank(Container::new(10.0, 10.0).reorder_below(7.0), &amounts);
    let found = collect(&mut simulation, |out| {
        out.stored.drain().chain(out.taken.drain()).chain(out.low.drain().map(|()| '!')).collect()
    });
    let expected =
        [(1.0, 'a'), (1.0, '!'), (4.0, 'd'), (4.0, 'b'), (4.0, 'c'), (5.0, 'e'), (8.0, 'f'), (8.0, 'g'), (8.0, '!')];
    assert_eq!(found, expected);
    let tank = simulation.model();
    assert_eq!((tank.level(), tank.levels().integral(8.0), tank.puts().wait.max()), (4.0, 46.0, 2.0));
}

#[test]
fn rounding_keeps_nobody_waiting_at_a_container() {
    let mut simulation = tank(Container::new(INF, 0.0), &[[(0.0, -1.0)].as_slice(), &[(1.0, 0.1); 10]].concat());
    assert_eq!(collect(&mut simulation, |out| out.taken.drain().collect()), [(1.0, 'a')]);
    assert_eq!(simulation.model().level(), 0.0);
}

#[test]
fn a_dry_container_is_no_deadlock_but_one_too_full_to_fill_and_too_empty_to_draw_on_is() {
    assert_eq!(tank(Container::new(10.0, 5.0), &[(0.0, -8.0)]).run().unwrap(), Stop::Passive);
    let error = tank(Container::new(10.0, 5.0), &[(0.0, -8.0), (0.0, 8.0)]).run().unwrap_err();
    assert!(error.to_string().contains("'b' waits to put 8 at a level of 5"), "{error}");
}

#[test]
fn a_store_gives_the_oldest_item_that_suits() {
    let takers = [
        (0.0, Claim::new('a', Some(2))),
        (0.0, Claim::new('b', Some(7)).patience(1.0)),
        (0.0, Claim::new('c', None)),
        (2.0, Claim::new('d', Some(3))),
        (2.0, Claim::new('e', None)),
        (2.0, Claim::new('f', Some(3)).priority(1)),
    ];
    let store = Store::new([(2, "old"), (1, "one")]).capacity(2);
    let mut simulation = fed(store, takers, |inputs, claim| inputs.take.send(claim));
    simulation
        .schedule(3.0, |inputs| inputs.put.extend(["x", "y", "z", "spare"].map(|item| Claim::new(item, 3))))
        .unwrap();
    let found =
        collect(&mut simulation, |out| out.taken.drain().chain(out.lost.drain().map(|lost| (lost.job, ""))).collect());
    let expected = [
        (0.0, ('a', "old")),
        (0.0, ('c', "one")),
        (1.0, ('b', "")),
        (3.0, ('f', "x")),
        (3.0, ('d', "y")),
        (3.0, ('e', "z")),
    ];
    assert_eq!(found, expected);
    assert!(simulation.model().items().eq([(3, &"spare")]));
}

#[test]
fn a_store_that_is_full_of_what_nobody_wants_is_a_deadlock() {
    let mut simulation = Simulation::new(Store::new([(1, "nut")]).capacity(1));
    simulation.schedule(0.0, |inputs| inputs.put.send(Claim::new("bolt", 2))).unwrap();
    assert_eq!(simulation.run().unwrap(), Stop::Passive);
    simulation.schedule(1.0, |inputs| inputs.take.send(Claim::new('a', Some(2)))).unwrap();
    assert!(simulation.run().unwrap_err().to_string().contains(r#"'a' waits for "bolt""#));
}

#[test]
fn claims_that_can_never_be_met() {
    let many = (1..9).fold(Units::of(0, 1), |units, kind| units.and(kind, 1));
    for (units, cause) in
        [(Units::of(9, 1), "does not have"), (Units::of(0, 1).and(0, 1), "more units"), (many, "eight kinds")]
    {
        assert_fails(Resources::new([1; 9]), |inputs| inputs.seize.send(Claim::new((), units)), cause);
    }
    for amount in [-1.0, 11.0, f64::NAN] {
        assert_fails(Container::new(10.0, 0.0), |inputs| inputs.take.send(Claim::new((), amount)), "on `take`");
        assert_fails(Container::<()>::new(10.0, amount), |_| {}, "`new(capacity, level)`");
    }
    assert_fails(Container::<()>::new(INF, 0.0), |inputs| inputs.fill.send(()), "cannot be filled");
    assert_fails(Store::<(), ()>::new([]).capacity(0), |_| {}, "at least one item");
}

#[test]
fn each_claim_leaves_one_record() {
    fn row(Record { job, class, arrival, start, end, outcome, .. }: Record<char>) -> String {
        format!("{job} {class} {arrival} {start:?} {end:?} {outcome}")
    }

    coupled! {
        struct Ward { beds: Resources<char>, stay: Delay<Held<char>> }
        in(seize: Claim<char, Units>);
        out(record: Record<char>);
        self.seize -> beds.seize;
        beds.granted -> stay.job;
        stay.done.map(|held| held.grant) -> beds.release;
        beds.record -> self.record;
    }

    let bed = |job| Claim::new(job, Units::of(0, 1));
    let claims = [bed('a'), bed('b').priority(1).class(7), bed('c').patience(1.5), bed('d'), bed('e')];
    let ward = Ward { beds: Resources::new([1]).preemptive().recording(), stay: Delay::new(Durations::constant(5.0)) };
    let mut simulation = fed(ward, (0..).map(f64::from).zip(claims), |inputs, claim| inputs.seize.send(claim));
    let mut rows = Vec::new();
    simulation.run_until_with(7.0, |_, out| rows.extend(out.record.drain().map(row))).unwrap();
    rows.extend(simulation.model().beds.unfinished().map(row));
    let expected = [
        "a 0 0 Some(0.0) Some(1.0) interrupted",
        "c 0 2 None Some(3.5) reneged",
        "b 7 1 Some(1.0) Some(6.0) served",
        "d 0 3 Some(6.0) None in service",
        "e 0 4 None None waiting",
    ];
    assert_eq!(rows, expected);

    let takes = [(1.0, Claim::new('a', 2.0)), (2.0, Claim::new('b', 2.0))];
    let mut tank = fed(Container::new(3.0, 0.0).recording(), takes, |inputs, claim| inputs.take.send(claim));
    tank.schedule(4.0, |inputs| inputs.fill.send(())).unwrap();
    let rows = collect(&mut tank, |out| out.record.drain().map(row).collect());
    assert_eq!(rows, [(4.0, "a 0 1 Some(4.0) Some(4.0) served".into())]);
    assert!(tank.model().unfinished().map(row).eq(["b 0 2 None None waiting"]));

    let takes = [(1.0, Claim::new('a', Some(2))), (2.0, Claim::new('b', None))];
    let mut store = fed(Store::new([(1, ())]).recording(), takes, |inputs, claim| inputs.take.send(claim));
    let rows = collect(&mut store, |out| out.record.drain().map(row).collect());
    assert_eq!(rows, [(2.0, "b 0 2 Some(2.0) Some(2.0) served".into())]);
    assert!(store.model().unfinished().map(row).eq(["a 0 1 None None waiting"]));
}

#[test]
fn a_full_waiting_room_rejects_only_new_claims_that_would_have_to_wait() {
    let claims = [
        (0.0, claim('a', 4.0, 1)),
        (0.0, claim('b', 1.0, 2)),
        (1.0, claim('c', 1.0, 1)),
        (1.0, claim('d', 1.0, 2).priority(1)),
        (3.0, claim('e', 0.5, 1).priority(2)),
        (3.25, claim('f', 1.0, 1).priority(2)),
    ];
    let mut simulation = shop(Resources::new([2]).waiting_room(2), &claims);
    simulation.schedule(2.0, |inputs| inputs.places.send(0)).unwrap();
    assert_eq!(news(&mut simulation), "0 a, 1 c rejected, 3 e, 3.25 f rejected, 4 d, 5 b");
    assert_eq!(simulation.model().crew.statistics().rejected, 2);
}

#[test]
fn a_store_is_restocked_up_to_a_level() {
    coupled! {
        struct Spares { shelf: Store<(), ()>, lorry: Delay<usize> }
        in(need);
        out(order: usize);
        self.need.map(|()| Claim::new((), None)) -> shelf.take;
        shelf.low.map(|()| 4 - self.shelf.level()) -> lorry.job;
        lorry.done.flat_map(|count| vec![Claim::new((), 0); count]) -> shelf.put;
        lorry.done -> self.order;
    }

    let spares =
        Spares { shelf: Store::new([(0, ()); 4]).reorder_below(3), lorry: Delay::new(Durations::constant(2.5)) };
    // The second need leaves two, and the third comes while that order is out. Two at once then leave one.
    let mut simulation =
        fed(spares, [1.0, 2.0, 3.0, 6.0, 6.0].map(|time| (time, ())), |inputs, ()| inputs.need.send(()));
    assert_eq!(collect(&mut simulation, |out| out.order.drain().collect()), [(4.5, 2), (8.5, 3)]);
    assert_fails(Store::<(), ()>::new([]).capacity(1).reorder_below(2), |_| {}, "cannot reorder");
}
