//! The queue on cases small enough to work by hand.

use devs_core::blocks::{Durations, ListSource, Queue, Request, ResetStatistics, Sink};
use devs_core::prelude::*;

use super::{collect, fed};

fn queue(servers: usize, service: f64) -> Queue<char> {
    Queue::new(servers, Durations::constant(service))
}

fn with_jobs(queue: Queue<char>, jobs: &[(f64, char)]) -> Simulation<Queue<char>> {
    fed(queue, jobs.iter().copied(), |inputs, job| inputs.job.send(job))
}

fn with_requests(queue: Queue<char>, requests: &[(f64, Request<char>)]) -> Simulation<Queue<char>> {
    fed(queue, requests.iter().copied(), |inputs, request| inputs.request.send(request))
}

/// Jobs as they leave, the rejected ones in capitals.
fn departures(simulation: &mut Simulation<Queue<char>>) -> Vec<(f64, char)> {
    collect(simulation, |out| {
        out.done.drain().chain(out.rejected.drain().map(|job| job.to_ascii_uppercase())).collect()
    })
}

fn ranked(job: char, priority: i64) -> Request<char> {
    Request::new(job).priority(priority)
}

#[test]
fn two_servers_take_jobs_in_order_of_arrival() {
    let mut simulation = with_jobs(queue(2, 4.0), &[(0.0, 'a'), (1.0, 'b'), (2.0, 'c'), (2.0, 'd'), (3.0, 'e')]);
    simulation.run_until(3.0).unwrap();
    assert_eq!((simulation.model().busy(), simulation.model().waiting()), (2, 3));
    assert_eq!(departures(&mut simulation), [(4.0, 'a'), (5.0, 'b'), (8.0, 'c'), (9.0, 'd'), (12.0, 'e')]);

    let statistics = simulation.model().statistics();
    assert_eq!((statistics.arrived, statistics.served, statistics.rejected), (5, 5, 0));
    // The waits are 0, 0, 2, 3 and 5.
    assert_eq!((statistics.wait.mean(), statistics.wait_quantiles.quantile(1.0)), (2.0, 5.0));
    assert_eq!((statistics.waiting.mean(20.0), simulation.model().utilization(20.0)), (0.5, 0.5));
}

#[test]
fn priority_reorders_the_line_and_interrupts_nothing() {
    let requests = [(0.0, ranked('a', -1)), (0.25, ranked('b', 0)), (0.5, ranked('c', 5)), (0.75, ranked('d', 5))];
    let found = departures(&mut with_requests(queue(1, 1.0), &requests));
    assert_eq!(found, [(1.0, 'a'), (2.0, 'c'), (3.0, 'd'), (4.0, 'b')]);
}

#[test]
fn arrivals_in_one_step_get_servers_and_places_by_priority() {
    let requests = [(0.0, ranked('a', 0)), (0.0, ranked('b', 1)), (0.0, ranked('c', 2))];
    let found = departures(&mut with_requests(queue(1, 1.0).waiting_room(1), &requests));
    assert_eq!(found, [(0.0, 'A'), (1.0, 'c'), (2.0, 'b')]);
}

#[test]
fn a_request_may_bring_its_own_service_time() {
    let requests =
        [(0.0, Request::new('a').service(9.0)), (1.0, Request::new('b')), (1.5, Request::new('c').service(0.0))];
    assert_eq!(departures(&mut with_requests(queue(2, 1.0), &requests)), [(2.0, 'b'), (2.0, 'c'), (9.0, 'a')]);
}

#[test]
fn a_rejection_does_not_disturb_a_service() {
    let mut simulation = with_jobs(queue(1, 0.7).waiting_room(0), &[(0.1, 'a'), (0.3, 'b'), (0.6, 'c')]);
    assert_eq!(departures(&mut simulation), [(0.3, 'B'), (0.6, 'C'), (0.1 + 0.7, 'a')]);
    assert_eq!(simulation.model().statistics().rejected, 2);
}

#[test]
fn services_that_end_make_room_for_arrivals_of_the_same_step() {
    let jobs = [(0.0, 'a'), (0.0, 'b'), (1.0, 'c'), (1.0, 'd'), (1.0, 'e')];
    let found = departures(&mut with_jobs(queue(2, 1.0).waiting_room(0), &jobs));
    assert_eq!(found, [(1.0, 'a'), (1.0, 'b'), (1.0, 'E'), (2.0, 'c'), (2.0, 'd')]);
}

#[test]
fn the_warm_up_is_left_out_even_if_nothing_happens_at_its_end() {
    let mut simulation = with_jobs(queue(1, 4.0).warm_up(2.0), &[(0.0, 'a'), (1.0, 'b')]);
    simulation.run_until(3.0).unwrap();
    assert_eq!((simulation.model().statistics().wait.count(), simulation.model().utilization(3.0)), (0, 1.0));
    simulation.run_until(10.0).unwrap();
    let statistics = simulation.model().statistics();
    assert_eq!((statistics.arrived, statistics.served, statistics.wait.mean()), (0, 2, 3.0));
    assert_eq!((statistics.waiting.mean(10.0), statistics.busy.mean(10.0)), (0.25, 0.75));
}

#[test]
fn a_queue_born_late_measures_from_its_birth() {
    let late = Lifetime::new(queue(1, 1.0), 100.0, INF);
    let mut simulation = fed(late, [(101.0, 'a')], |inputs, job| inputs.job.send(job));
    simulation.run().unwrap();
    assert_eq!(simulation.model().utilization(104.0), 0.25);
}

#[test]
fn in_classic_mode_no_job_is_lost_when_input_comes_at_the_deadline() {
    coupled! {
        struct Shop { door: ListSource<char>, till: Queue<char>, served: Sink<char>, lost: Sink<char> }
        door.job -> till.job;
        till.done -> served.job;
        till.rejected -> lost.job;
    }

    let door = ListSource::new([(0.0, 'a'), (1.0, 'b'), (1.0, 'c')]);
    let shop = Shop { door, till: queue(1, 1.0).waiting_room(1), served: Sink::recording(), lost: Sink::recording() };
    let mut simulation = Simulation::new(Classic(shop));
    simulation.run().unwrap();
    // The door is declared first, so its jobs come before the service ends.
    assert_eq!(simulation.model().served.received(), [(1.0, 'a'), (2.0, 'b')]);
    assert_eq!(simulation.model().lost.received(), [(1.0, 'c')]);
}

#[test]
fn an_urgent_job_gets_the_server_that_comes_free_in_its_step() {
    let requests = [(0.0, ranked('a', 0)), (1.0, ranked('b', 0)), (2.0, ranked('c', 0)), (2.0, ranked('d', 9))];
    let found = departures(&mut with_requests(queue(1, 2.0).waiting_room(1), &requests));
    assert_eq!(found, [(2.0, 'a'), (2.0, 'C'), (4.0, 'd'), (6.0, 'b')]);

    // One of the same priority as a waiting job, or of a lower one, does not.
    let requests = [(0.0, ranked('a', 0)), (1.0, ranked('b', 0)), (2.0, ranked('c', -1)), (2.0, ranked('d', 0))];
    let found = departures(&mut with_requests(queue(1, 2.0), &requests));
    assert_eq!(found, [(2.0, 'a'), (4.0, 'b'), (6.0, 'd'), (8.0, 'c')]);
}

#[test]
fn a_reset_or_a_warm_up_during_the_run_forgets_every_figure() {
    let resets: [fn(&mut Queue<char>); 2] =
        [|queue| queue.reset_statistics(9.0), |queue| *queue = queue.clone().warm_up(9.0)];
    for reset in resets {
        let jobs = [(0.0, 'a'), (0.0, 'b'), (0.0, 'c'), (10.0, 'd')];
        let mut simulation = with_jobs(queue(1, 2.0).waiting_room(1), &jobs);
        simulation.run_until(9.0).unwrap();
        simulation.edit(|queue| reset(queue)).unwrap();
        simulation.run().unwrap();
        let found = simulation.model().statistics();
        assert_eq!((found.arrived, found.served, found.rejected), (1, 1, 0));
        assert_eq!((found.wait.max(), found.wait_quantiles.count()), (0.0, 1));
        assert_eq!((found.waiting.mean(13.0), found.busy.mean(13.0)), (0.0, 0.5));
    }
}

#[test]
fn exact_time_keeps_a_balanced_line_balanced() {
    let time = |millis| Nanos::from_millis(millis);
    let cell = Queue::new(2, Durations::constant(time(1_400))).waiting_room(0);
    let mut simulation = fed(cell, (0..1_000).map(|job| (time(700 * job), job)), |inputs, job| inputs.job.send(job));
    simulation.run().unwrap();
    assert_eq!(simulation.model().statistics().served, 1_000);
}
