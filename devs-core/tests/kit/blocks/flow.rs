//! The blocks that pass jobs on, the sink and the stopwatch.

use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;

use super::faults::assert_fails;
use super::{collect, fed};

#[test]
fn a_delay_holds_any_number_of_jobs_and_keeps_ties_in_order() {
    let jobs = [(0.0, 'a'), (1.0, 'c'), (1.0, 'b'), (3.0, 'd')];
    let mut simulation = fed(Delay::new(Durations::constant(3.0)), jobs, |inputs, job| inputs.job.send(job));
    simulation.run_until(2.0).unwrap();
    assert_eq!(simulation.model().pending(), 3);
    let found = collect(&mut simulation, |out| out.done.drain().collect());
    assert_eq!(found, [(3.0, 'a'), (4.0, 'c'), (4.0, 'b'), (6.0, 'd')]);
}

#[test]
fn random_delays_overtake_and_lose_nothing() {
    let delay = Delay::new(Durations::empirical([1.0, 5.0, 20.0], Random::new(1, 0)));
    let mut simulation = fed(delay, (0..200).map(|job| (f64::from(job), job)), |inputs, job| inputs.job.send(job));
    let mut found = collect(&mut simulation, |out| out.done.drain().collect());
    assert!(found.iter().all(|&(time, job)| [1.0, 5.0, 20.0].contains(&(time - f64::from(job)))));
    assert!(!found.is_sorted_by_key(|&(_, job)| job));
    found.sort_by_key(|&(_, job)| job);
    assert!(found.iter().map(|&(_, job)| job).eq(0..200));
}

fn routes(router: Router<u32>, count: u32) -> Vec<usize> {
    let mut simulation =
        fed(router, (0..count).map(|job| (f64::from(job / 2), job)), |inputs, job| inputs.job.send(job));
    let found = collect(&mut simulation, |out| out.routed.drain().collect());
    assert!(found.iter().map(|(time, routed)| (*time, routed.job)).eq((0..count).map(|job| (f64::from(job / 2), job))));
    found.into_iter().map(|(_, routed)| routed.route).collect()
}

#[test]
fn round_robin_takes_the_routes_in_turn() {
    assert_eq!(routes(Router::round_robin(3), 7), [0, 1, 2, 0, 1, 2, 0]);
}

#[test]
fn random_routes_follow_their_weights() {
    let mut counts = [0_u32; 5];
    let router = Router::random([0.0, 1.0, 0.0, 3.0, 0.0], Random::new(1, 0));
    routes(router, 8_000).into_iter().for_each(|route| counts[route] += 1);
    assert_eq!([counts[0], counts[2], counts[4]], [0, 0, 0]);
    assert!(counts[1].abs_diff(2_000) < 130, "{counts:?}");
}

#[test]
fn jobs_with_one_key_reach_one_member() {
    coupled! {
        struct Shards { router: Router<&'static str>, shards: [Sink<&'static str>; 2], odd: Sink<&'static str> }
        in(word: &'static str);
        self.word.map(|word| (word.len() as u64, word)) -> router.keyed;
        router.routed -> shards[|routed| routed.route].job.map(|routed| routed.job);
        router.routed.filter_map(|routed| routed.on(1)) -> odd.job;
    }

    let shards = Shards { router: Router::by_key(2), shards: [Sink::recording(), Sink::recording()], odd: Sink::new() };
    let mut simulation =
        fed(shards, [(1.0, "one"), (1.0, "four"), (2.0, "six")], |inputs, word| inputs.word.send(word));
    simulation.run().unwrap();
    let Shards { shards, odd, .. } = simulation.model();
    assert_eq!(shards[0].received(), [(1.0, "four")]);
    assert_eq!(shards[1].received(), [(1.0, "one"), (2.0, "six")]);
    assert_eq!((odd.count(), odd.received().len()), (2, 0));
}

fn batches(batcher: Batcher<char>, arrivals: &[(f64, &str)]) -> (Vec<String>, usize) {
    let send = |inputs: &mut BatcherInputs<char>, jobs: &str| {
        jobs.chars().for_each(|job| inputs.job.send(job));
    };
    let mut simulation = fed(batcher, arrivals.iter().copied(), send);
    let found = collect(&mut simulation, |out| out.batch.drain().map(String::from_iter).collect());
    (found.iter().map(|(time, batch)| format!("{batch} at {time}")).collect(), simulation.model().pending())
}

#[test]
fn a_batch_leaves_when_full_and_the_rest_waits() {
    let (found, pending) = batches(Batcher::new(2), &[(1.0, "a"), (2.0, "bcde"), (9.0, "fg")]);
    assert_eq!(found, ["ab at 2", "cd at 2", "ef at 9"]);
    assert_eq!(pending, 1);
}

#[test]
fn the_timeout_runs_from_the_first_job_of_each_batch() {
    let arrivals = [(1.0, "a"), (3.0, "b"), (6.0, "c"), (8.0, "def"), (20.0, "ghi")];
    let (found, pending) = batches(Batcher::new(3).timeout(5.0), &arrivals);
    assert_eq!(found, ["ab at 6", "cde at 8", "f at 13", "ghi at 20"]);
    assert_eq!(pending, 0);
}

#[test]
fn a_stopwatch_measures_seconds_after_its_warm_up() {
    let seconds = Nanos::from_secs;
    let spans = [(1, 0), (5, 3), (9, 5)].map(|(end, start)| (seconds(end), seconds(start)));
    let mut simulation = fed(Stopwatch::new().warm_up(seconds(5)), spans, |inputs, start| inputs.since.send(start));
    simulation.run().unwrap();
    let stopwatch = simulation.model();
    assert_eq!(
        (stopwatch.times().count(), stopwatch.times().mean(), stopwatch.quantiles().quantile(1.0)),
        (2, 3.0, 4.0)
    );
}

#[test]
fn a_hold_takes_each_jobs_own_time() {
    let jobs = [(0.0, ('a', 5.0)), (1.0, ('b', 0.0)), (2.0, ('c', 3.0))];
    let mut simulation = fed(Hold::new(), jobs, |inputs, job| inputs.job.send(job));
    assert_eq!(collect(&mut simulation, |out| out.done.drain().collect()), [(1.0, 'b'), (5.0, 'a'), (5.0, 'c')]);
    assert_fails(Hold::new(), |inputs| inputs.job.send(((), -1.0)), "negative");
}

#[test]
fn a_gate_holds_jobs_while_closed_but_for_those_admitted() {
    let jobs = [(0.0, 'a'), (1.0, 'b'), (1.5, 'c'), (1.5, 'd'), (5.0, 'e'), (6.0, 'f')];
    let mut simulation = fed(Gate::opened(), jobs, |inputs, job| inputs.job.send(job));
    for (time, is_open) in [(1.0, false), (3.0, true), (4.0, false)] {
        simulation.schedule(time, |inputs| inputs.open.send(is_open)).unwrap();
    }
    for time in [2.0, 4.0] {
        simulation.schedule(time, |inputs| inputs.admit.send(1)).unwrap();
    }
    let found = collect(&mut simulation, |out| out.done.drain().collect());
    assert_eq!(found, [(0.0, 'a'), (2.0, 'b'), (3.0, 'c'), (3.0, 'd'), (5.0, 'e')]);
    assert_eq!(simulation.model().pending(), 1);
}

#[test]
fn a_job_is_joined_when_its_slowest_part_is_back() {
    coupled! {
        struct Lab { fork: Fork<[f64; 2]>, tests: Hold<JobPart<[f64; 2]>>, join: Join<[f64; 2]> }
        in(job: [f64; 2]);
        out(done: [f64; 2]);
        self.job -> fork.job;
        fork.part.map(|part| (part, part.job[part.branch()])) -> tests.job;
        tests.done -> join.part;
        join.done -> self.done;
    }

    let jobs = [(0.0, [1.0, 9.0]), (0.0, [4.0, 2.0]), (1.0, [2.0, 2.0])];
    let lab = Lab { fork: Fork::new(2), tests: Hold::new(), join: Join::new() };
    let mut simulation = fed(lab, jobs, |inputs, job| inputs.job.send(job));
    let found = collect(&mut simulation, |out| out.done.drain().collect());
    assert_eq!(found, [(3.0, [2.0, 2.0]), (4.0, [4.0, 2.0]), (9.0, [1.0, 9.0])]);
    assert_fails(Fork::new(2), |inputs| inputs.split.send(((), 0)), "at least one part");
}

#[test]
fn a_part_that_comes_twice_is_an_error() {
    let mut fork = fed(Fork::new(2), [(0.0, ())], |inputs, job| inputs.job.send(job));
    let part = collect(&mut fork, |out| out.part.drain().collect())[0].1;
    assert_fails(Join::new(), |inputs| inputs.part.extend([part, part]), "has come twice");
}

#[test]
fn jobs_of_one_step_spread_over_the_shortest_lines() {
    coupled! {
        struct Shop { choice: ShortestLine<u32>, tills: [Queue<u32>; 3] }
        in(job: u32);
        self.job -> choice.job;
        choice.routed -> tills[|routed| routed.route].job.map(|routed| routed.job);
        for i in 0..3 { tills[i].done.map(|_| i) -> choice.left; }
    }

    let tills = [9.0, 9.0, 1.0].map(|service| Queue::new(1, Durations::constant(service)));
    let jobs = (0..8).map(|job| (if job < 6 { 0.0 } else { 2.0 }, job));
    let mut simulation = fed(Shop { choice: ShortestLine::new(3), tills }, jobs, |inputs, job| inputs.job.send(job));
    let mut arrived_by = |time| {
        simulation.run_until(time).unwrap();
        simulation.model().tills.each_ref().map(|till| till.statistics().arrived)
    };
    assert_eq!([arrived_by(0.0), arrived_by(2.0)], [[2, 2, 2], [2, 2, 4]]);
    assert_fails(ShortestLine::<()>::new(2), |inputs| inputs.left.send(1), "more jobs have left");
}

#[test]
fn a_closed_line_gets_no_jobs() {
    let mut simulation =
        fed(ShortestLine::new(2), [1.0, 2.0, 3.0].map(|time| (time, ())), |inputs, ()| inputs.job.send(()));
    for (time, is_open) in [(1.0, false), (3.0, true)] {
        simulation.schedule(time, |inputs| inputs.open.send((0, is_open))).unwrap();
    }
    let found = collect(&mut simulation, |out| out.routed.drain().map(|routed| routed.route).collect());
    assert_eq!(found, [(1.0, 1), (2.0, 1), (3.0, 0)]);
    let shut = |inputs: &mut ShortestLineInputs<()>| {
        inputs.open.send((0, false));
        inputs.job.send(());
    };
    assert_fails(ShortestLine::new(1), shut, "no line is open");
}

#[test]
fn a_gathering_join_gives_what_each_branch_has_made() {
    let mut fork = fed(Fork::new(3), [(0.0, 10)], |inputs, job| inputs.job.send(job));
    let parts = collect(&mut fork, |out| out.part.drain().map(|part| part.map(|job| job + part.branch())).collect());
    let back = [(1.0, 2), (2.0, 0), (3.0, 1)].map(|(time, branch)| (time, parts[branch].1));
    let mut join = fed(Join::new().gathering(), back, |inputs, part| inputs.part.send(part));
    let found = collect(&mut join, |out| out.done.drain().zip(out.batch.drain()).collect());
    assert_eq!(found, [(3.0, (10, vec![10, 11, 12]))]);
}
