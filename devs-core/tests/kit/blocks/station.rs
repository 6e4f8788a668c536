//! The station on cases small enough to work by hand.

use devs_core::Cause;
use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;

use super::faults::assert_fails;
use super::{collect, fed};

type Desk = Station<char>;

fn desk(servers: usize, service: f64) -> Desk {
    Station::new(servers, Durations::constant(service))
}

fn job(name: char) -> Visit<char> {
    Visit::new(name)
}

fn with(station: Desk, visits: &[(f64, Visit<char>)]) -> Simulation<Desk> {
    fed(station, visits.iter().copied(), |inputs, visit| inputs.visit.send(visit))
}

fn with_jobs(station: Desk, times: &[f64]) -> Simulation<Desk> {
    fed(station, times.iter().copied().zip('a'..), |inputs, job| inputs.job.send(job))
}

/// Each job with the time at which it leaves, and the reason unless it was served.
fn departures(simulation: &mut Simulation<Desk>) -> String {
    let mut found = Vec::new();
    let note = |time, out: &mut StationOutputs<char, f64>| {
        found.extend(out.done.drain().map(|job| format!("{job} {time}")));
        found.extend(out.lost.drain().map(|lost| format!("{} {time} {}", lost.job, lost.outcome)));
    };
    simulation.run_until_with(100.0, note).unwrap();
    found.join(", ")
}

#[test]
fn a_plain_station_is_a_queue() {
    let service = Durations::empirical([0.0, 1.0, 2.0, 7.0], Random::new(1, 0));
    let mut random = Random::new(1, 1);
    let jobs: Vec<_> = (0..600).map(|job| (random.below(600) as f64, (job, random.below(3) as i64 - 1))).collect();
    let mut queue = fed(Queue::new(2, service.clone()).waiting_room(3), jobs.clone(), |inputs, (job, priority)| {
        if priority == 0 { inputs.job.send(job) } else { inputs.request.send(Request::new(job).priority(priority)) }
    });
    let mut station = fed(Station::new(2, service).waiting_room(3), jobs, |inputs, (job, priority)| {
        if priority == 0 { inputs.job.send(job) } else { inputs.visit.send(Visit::new(job).priority(priority)) }
    });
    assert_eq!(
        collect(&mut queue, |out| out.done.drain().collect()),
        collect(&mut station, |out| out.done.drain().collect())
    );
    let (old, new) = (queue.model().statistics(), station.model().statistics());
    assert_eq!((old.rejected, &old.wait), (new.all().rejected, &new.all().wait));
    assert_eq!(old.waiting.mean(700.0), new.waiting.mean(700.0));
    assert_eq!(queue.model().utilization(700.0), station.model().utilization(700.0));
}

#[test]
fn each_discipline_has_its_order_below_priority() {
    let visits = [(0.0, 'a', 4.0, 0), (1.0, 'b', 2.0, 0), (2.0, 'c', 1.0, 0), (3.0, 'd', 4.0, 1), (8.0, 'e', 3.0, 0)]
        .map(|(time, name, work, priority)| (time, job(name).service(work).priority(priority)));
    let order = |discipline| departures(&mut with(desk(1, 1.0).discipline(discipline), &visits));
    assert_eq!(order(Discipline::Fifo), "a 4, d 8, b 10, c 11, e 14");
    assert_eq!(order(Discipline::Lifo), "a 4, d 8, e 11, c 12, b 14");
    assert_eq!(order(Discipline::ShortestFirst), "a 4, d 8, c 9, b 11, e 14");
}

#[test]
fn at_random_a_job_that_was_passed_over_is_as_likely_as_a_new_one() {
    // Two wait at each choice, so the newer one is taken half of the time.
    let station = Station::new(1, Durations::constant(1.0)).discipline(Discipline::Random(Random::new(1, 0)));
    let jobs = (0..4_002_u32).map(|job| ((f64::from(job) - 1.5).max(0.0), job));
    let order = collect(&mut fed(station, jobs, |inputs, job| inputs.job.send(job)), |out| out.done.drain().collect());
    let newer = order.iter().filter(|&&(end, job)| f64::from(job) == end).count();
    assert!(newer.abs_diff(2_000) < 120, "{newer}");
}

#[test]
fn shared_servers_slow_all_jobs_alike_and_stop_without_servers() {
    let visits = [(0.0, job('a').service(3.0)), (1.0, job('b').service(1.0)), (2.0, job('c').service(2.0))];
    let shared = |servers| desk(servers, 1.0).discipline(Discipline::ProcessorSharing);
    assert_eq!(departures(&mut with(shared(1), &visits)), "b 3.5, a 5.5, c 6");
    assert_eq!(departures(&mut with(shared(2), &visits)), "b 2, a 3, c 4");
    assert_eq!(departures(&mut with(shared(1).waiting_room(1), &visits)), "c 2 rejected, b 3, a 4");
    let pause = Timetable::new([(0.0, 1), (2.5, 0), (12.5, 1)]);
    assert_eq!(departures(&mut with(shared(1).shifts(pause), &visits)), "b 13.5, a 15.5, c 16");
}

#[test]
fn a_preempted_job_resumes_restarts_or_is_lost() {
    let visits = [(0.0, job('a')), (1.0, job('b')), (3.0, job('c').priority(1).service(2.0))];
    let run = |interruption| departures(&mut with(desk(1, 4.0).preemptive(interruption), &visits));
    assert_eq!(run(Interruption::Resume), "c 5, a 6, b 10");
    assert_eq!(run(Interruption::Restart), "c 5, a 9, b 13");
    assert_eq!(run(Interruption::Lose), "a 3 interrupted, c 5, b 9");
}

#[test]
fn preemption_takes_the_lowest_and_latest_even_without_a_waiting_room() {
    let visits = [(0.0, 'a', 0), (1.0, 'b', 0), (2.0, 'c', 1), (3.0, 'd', 2), (3.5, 'e', 0)];
    let station = desk(3, 9.0).preemptive(Interruption::Lose).waiting_room(0);
    let mut simulation = with(station, &visits.map(|(time, name, priority)| (time, job(name).priority(priority))));
    let lost = collect(&mut simulation, |out| out.lost.drain().map(|lost| (lost.job, lost.remaining)).collect());
    assert_eq!(lost, [(3.0, ('b', Some(7.0))), (3.5, ('e', None))]);
}

#[test]
fn patience_ends_after_servers_are_given_out_and_before_places_are() {
    let visits = [
        (0.0, job('a').patience(0.0)),
        (1.0, job('b').patience(3.0)),
        (5.0, job('c').patience(1.0)),
        (6.0, job('d').patience(INF)),
        (9.0, job('e').patience(0.0)),
    ];
    let mut simulation = with(desk(1, 4.0).waiting_room(1), &visits);
    assert_eq!(departures(&mut simulation), "a 4, c 6 reneged, b 8, e 9 reneged, d 12");
    let all = simulation.model().statistics().all();
    assert_eq!((all.reneged, all.wait_in_vain.mean(), all.wait.max(), all.stay.max()), (2, 0.5, 3.0, 7.0));
}

#[test]
fn a_run_does_not_wait_for_the_patience_of_a_job_that_was_served() {
    let mut simulation = with_jobs(desk(1, 1.0).patience(Durations::constant(50.0)), &[0.0, 0.5]);
    simulation.run().unwrap();
    assert_eq!(simulation.now(), 2.0);
}

#[test]
fn jobs_balk_at_a_long_line() {
    let station = desk(1, 9.0).balking([0.0, 1.0], Random::new(1, 0));
    assert_eq!(departures(&mut with_jobs(station, &[0.0, 0.0, 0.0, 1.0])), "c 0 balked, d 1 balked, a 9, b 18");
    let visits = [(0.0, job('a').balks_at(0)), (1.0, job('b').balks_at(0)), (2.0, job('c').balks_at(1))];
    assert_eq!(departures(&mut with(desk(1, 9.0), &visits)), "b 1 balked, a 9, c 18");
}

#[test]
fn a_message_withdraws_jobs_before_a_server_can_take_them() {
    let visits = [('a', 1, 7), ('b', 1, 8), ('c', 0, 9), ('d', 1, 9)]
        .map(|(name, class, id)| (0.0, job(name).class(class).id(id)));
    let run = |time, which| {
        let mut simulation = with(desk(1, 2.0), &visits);
        simulation.schedule(time, |inputs| inputs.withdraw.send(which)).unwrap();
        departures(&mut simulation)
    };
    assert_eq!(run(2.0, Withdraw::Class(1)), "a 2, b 2 withdrawn, d 2 withdrawn, c 4");
    assert_eq!(run(3.0, Withdraw::All), "a 2, c 3 withdrawn, d 3 withdrawn, b 4");
    assert_eq!(run(1.0, Withdraw::Id(9)), "c 1 withdrawn, d 1 withdrawn, a 2, b 4");
    assert_eq!(run(1.0, Withdraw::Id(7)), "a 2, b 4, c 6, d 8");
    assert_eq!(run(1.0, Withdraw::Abort(7)), "a 1 withdrawn, b 3, c 5, d 7");
}

#[test]
fn each_handover_has_its_way_with_the_jobs_in_hand() {
    let run = |handover| {
        let plan = Timetable::new([(0.0, 2), (3.0, 1), (10.0, 0)]);
        let mut simulation = with_jobs(desk(0, 4.0).shifts(plan).handover(handover), &[0.0, 1.0, 2.0]);
        (departures(&mut simulation), simulation.model().utilization(100.0))
    };
    assert_eq!(run(Handover::Finish), ("a 4, b 5, c 9".into(), 12.0 / 14.0));
    assert_eq!(run(Handover::Overtime), ("a 4, b 5, c 7".into(), 12.0 / 16.0));
    assert_eq!(run(Handover::Interrupt(Interruption::Resume)), ("a 4, b 6, c 10".into(), 12.0 / 13.0));
    assert_eq!(run(Handover::Interrupt(Interruption::Lose)), ("b 3 interrupted, a 4, c 8".into(), 10.0 / 13.0));
}

#[test]
fn a_message_changes_the_servers_and_a_closed_station_is_no_deadlock() {
    let mut simulation = with_jobs(desk(0, 2.0), &[0.0, 0.0, 0.0]);
    simulation.schedule(5.0, |inputs| inputs.servers.send(2)).unwrap();
    simulation.schedule(6.0, |inputs| inputs.servers.send(0)).unwrap();
    assert_eq!(simulation.run().unwrap(), Stop::Passive);
    let station = simulation.model();
    assert_eq!((simulation.now(), station.waiting(), station.utilization(50.0)), (7.0, 1, 1.0));
    let lengths = &station.statistics().waiting;
    assert_eq!((lengths.longest(20.0), lengths.mean(20.0)), (3, 1.5));
    assert!(lengths.shares(20.0).eq([0.0, 0.75, 0.0, 0.25]));
}

#[test]
fn a_server_who_is_sent_home_is_on_shift_until_its_job_ends() {
    let mut simulation = with_jobs(desk(3, 4.0), &[0.0, 1.0, 2.0, 2.5]);
    simulation.schedule(3.0, |inputs| inputs.servers.send(1)).unwrap();
    assert_eq!(departures(&mut simulation), "a 4, b 5, c 6, d 10");
    assert_eq!(simulation.model().statistics().on_shift.integral(20.0), 3.0 * 4.0 + 2.0 * 1.0 + 15.0);
}

/// Naming the default handover takes the second station off the short path. Whole times keep the sums exact.
#[test]
fn a_plain_station_follows_messages_on_servers_as_any_other_does() {
    let run = |station: Desk| {
        let mut random = Random::new(2, 1);
        let mut simulation = with_jobs(station, &Vec::from_iter((0..60).map(|_| random.below(90) as f64)));
        for _ in 0..25 {
            simulation.schedule(random.below(90) as f64, |inputs| inputs.servers.send(random.below(5))).unwrap();
        }
        let left = departures(&mut simulation);
        let StationStatistics { on_shift, busy, waiting, .. } = simulation.model().statistics();
        (left, on_shift.integral(100.0), busy.integral(100.0), waiting.integral(100.0))
    };
    let station = Station::new(2, Durations::empirical([0.0, 1.0, 2.0, 7.0], Random::new(2, 0))).waiting_room(4);
    assert_eq!(run(station.clone()), run(station.handover(Handover::Finish)));
}

#[test]
fn a_breakdown_holds_up_the_job_in_hand_and_servers_wear_only_on_shift() {
    let machine =
        |interruption| desk(1, 3.0).breakdowns(Durations::constant(4.0), Durations::constant(2.0), interruption);
    assert_eq!(departures(&mut with_jobs(machine(Interruption::Resume), &[0.0, 0.0])), "a 3, b 8");
    assert_eq!(departures(&mut with_jobs(machine(Interruption::Restart), &[0.0, 0.0])), "a 3, b 9");
    let plan = Timetable::new([(0.0, 1), (3.0, 0), (20.0, 1)]);
    let mut simulation = with_jobs(machine(Interruption::Lose).shifts(plan), &[0.0, 0.0, 0.0]);
    assert_eq!(departures(&mut simulation), "a 3, b 21 interrupted, c 26");
}

coupled! {
    struct Line { first: Desk, second: Desk, #[param] is_circle: bool }
    in(job: char);
    out(record: Record<char>);
    self.job -> first.job;
    first.offer -> second.visit;
    second.accepted -> first.release;
    if self.is_circle {
        second.offer -> first.visit;
        first.accepted -> second.release;
    }
    first.record -> self.record;
}

#[test]
fn a_blocked_job_keeps_its_server_and_the_table_says_for_how_long() {
    let first = desk(1, 1.0).blocking().recording().waiting_room(3);
    let line = Line { first, second: desk(1, 5.0).waiting_room(0), is_circle: false };
    let mut simulation = fed(line, "ab=,e".chars().map(|job| (0.0, job)), |inputs, job| inputs.job.send(job));
    let mut table = RecordWriter::new(Vec::new());
    simulation.run_until_with(8.5, |_, out| out.record.drain().for_each(|row| table.write("saw", &row))).unwrap();
    let first = &simulation.model().first;
    first.unfinished(8.5).for_each(|row| table.write("saw \"1\"", &row));
    let expected = r#"station,job,class,arrival,start,end,blocked,outcome
saw,e,0,0,,0,0,rejected
saw,a,0,0,0,1,0,served
saw,b,0,0,1,2,4,served
"saw ""1""","'=",0,0,6,7,1.5,blocked
"saw ""1""",",",0,0,,,0,waiting
"#;
    assert_eq!(String::from_utf8(table.finish().unwrap()).unwrap(), expected);
    assert_eq!((first.statistics().blocked.integral(8.5), first.statistics().busy.integral(8.5)), (5.5, 3.0));
}

#[test]
fn a_table_that_could_not_be_written_says_so() {
    assert!(RecordWriter::new(&mut [0_u8; 9][..]).finish().is_err());
}

#[test]
fn stations_that_block_each_other_are_a_deadlock_and_one_behind_a_closed_station_is_not() {
    let run = |servers| {
        let station = |servers| desk(servers, 1.0).blocking().waiting_room(0);
        let line = Line { first: station(1), second: station(servers), is_circle: true };
        fed(line, [(0.0, 'a'), (1.5, 'b')], |inputs, job| inputs.job.send(job)).run()
    };
    let error = run(1).unwrap_err();
    assert!(matches!(error.cause(), Cause::Deadlock));
    assert!(
        ["first", "second", "'a' holds a server", "'b' holds a server"]
            .iter()
            .all(|words| error.to_string().contains(words)),
        "{error}"
    );
    assert_eq!(run(0).unwrap(), Stop::Passive);
}

#[test]
fn each_class_has_its_own_times_and_figures_until_they_are_reset() {
    let visits = [(0.0, job('a')), (0.0, job('b').class(2)), (20.0, job('c').class(2))];
    let mut simulation = with(desk(1, 1.0).service_for(2, Durations::constant(4.0)), &visits);
    simulation.run_until(10.0).unwrap();
    let statistics = simulation.model().statistics();
    assert_eq!([0, 1, 2, 3].map(|class| statistics.class(class).served), [1, 0, 1, 0]);
    assert_eq!((statistics.class(2).stay.mean(), statistics.all().wait_quantiles.quantile(1.0)), (5.0, 1.0));
    simulation.edit(|station| station.reset_statistics(10.0)).unwrap();
    simulation.run().unwrap();
    let station = simulation.model();
    assert_eq!((station.statistics().all().arrived, station.statistics().waiting.longest(30.0)), (1, 0));
    assert_eq!(station.utilization(30.0), 0.2);
}

#[test]
fn faulty_terms_and_messages() {
    assert_fails(desk(1, 1.0), |inputs| inputs.visit.send(job('a').patience(-1.0)), "negative");
    assert_fails(desk(0, 1.0), |inputs| inputs.visit.send(job('a').service(f64::NAN)), "not a number");
    assert_fails(desk(1, 1.0), |inputs| inputs.visit.send(job('a').class(usize::MAX)), "below 65,536");
    assert_fails(desk(1, 1.0), |inputs| inputs.repaired.send(()), "no server waits");
    assert_fails(desk(1, 1.0).balking([1.5], Random::new(1, 0)), |_| {}, "from 0 to 1");
    assert_fails(desk(1, 1.0).shifts(Timetable::new([(8.0, 1)])), |_| {}, "start at zero");
    assert_fails(
        desk(usize::MAX, 1.0).breakdowns_until_repaired(Durations::constant(1.0), Interruption::Lose),
        |_| {},
        "at most",
    );
    let offers = collect(&mut with_jobs(desk(1, 1.0).blocking(), &[0.0]), |out| out.offer.drain().collect());
    assert_fails(desk(1, 1.0), |inputs| inputs.release.extend(offers[0].1.receipt()), "of another station");
}

#[test]
fn a_blocked_job_gets_a_place_only_when_the_line_has_moved_up() {
    coupled! {
        struct Line { first: Desk, second: Desk }
        in(visit: Visit<char>);
        out(done: char);
        self.visit -> first.visit;
        first.offer -> second.visit;
        second.accepted -> first.release;
        second.done -> self.done;
    }

    // The urgent job is kept out from 3 until 11, when `b` leaves the one place for the server.
    let line = Line { first: desk(1, 1.0).blocking(), second: desk(1, 10.0).waiting_room(1) };
    let visits = [(0.0, job('a')), (1.0, job('b')), (2.0, job('!').priority(1))];
    let mut simulation = fed(line, visits, |inputs, visit| inputs.visit.send(visit));
    assert_eq!(collect(&mut simulation, |out| out.done.drain().collect()), [(11.0, 'a'), (21.0, 'b'), (31.0, '!')]);
}

#[test]
fn a_waiting_room_shrinks_without_putting_anyone_out_and_grows_again() {
    let station: Station<char> = Station::new(1, Durations::constant(10.0));
    let mut simulation = fed(station, (0..).map(f64::from).zip('a'..='f'), |inputs, job| inputs.job.send(job));
    for (time, places) in [(2.5, 1), (4.0, 3)] {
        simulation.schedule(time, |inputs| inputs.waiting_room.send(places)).unwrap();
    }
    let found = collect(&mut simulation, |out| out.done.drain().chain(out.lost.drain().map(|lost| lost.job)).collect());
    assert_eq!(found, [(3.0, 'd'), (5.0, 'f'), (10.0, 'a'), (20.0, 'b'), (30.0, 'c'), (40.0, 'e')]);
}
