//! Blocks whose lives end, and blocks that start with fields that they used before.

use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;

use super::{collect, fed};

/// Feeds `model` at time 0, takes it out at 2 and puts it back at 12.
fn away<M: Model<Time = f64>>(model: M, feed: impl FnOnce(&mut M::Inputs)) -> Simulation<Option<M>> {
    let mut simulation = Simulation::new(Some(model));
    simulation.schedule(0.0, feed).unwrap();
    simulation.run_until(2.0).unwrap();
    let model = simulation.edit(|place| place.take()).unwrap().unwrap();
    simulation.run_until(12.0).unwrap();
    simulation.edit(|place| _ = place.insert(model)).unwrap();
    simulation
}

fn times<M: Model<Time = f64>>(simulation: &mut Simulation<M>, count: impl Fn(&M::Outputs) -> usize) -> Vec<f64> {
    collect(simulation, |out| vec![(); count(out)]).into_iter().map(|(time, ())| time).collect()
}

fn four() -> Durations {
    Durations::constant(4.0)
}

#[test]
fn blocks_stop_counting_when_their_lives_end() {
    fn ended<M: Model<Time = f64>>(model: M, feed: impl FnOnce(&mut M::Inputs)) -> Lifetime<M> {
        let mut simulation = Simulation::new(Lifetime::new(model, 5.0, 15.0));
        simulation.schedule(5.0, feed).unwrap();
        simulation.run_until(100.0).unwrap();
        simulation.into_parts().0
    }

    let queue = ended(Queue::new(1, four()), |inputs| inputs.job.extend(0..6));
    let (busy, waiting) = (&queue.statistics().busy, &queue.statistics().waiting);
    assert_eq!((busy.integral(100.0), waiting.mean(100.0), queue.utilization(100.0)), (10.0, 4.2, 1.0));

    let station = ended(Station::new(1, four()), |inputs| inputs.job.extend(0..6));
    let (busy, waiting) = (&station.statistics().busy, &station.statistics().waiting);
    assert_eq!((busy.integral(100.0), waiting.mean(100.0), station.utilization(100.0)), (10.0, 4.2, 1.0));

    let crew = ended(Resources::new([3]), |inputs| inputs.seize.extend([Claim::new((), Units::of(0, 2)); 2]));
    assert_eq!((crew.statistics().waiting.integral(100.0), crew.utilization(0, 100.0)), (10.0, 2.0 / 3.0));

    let tank = ended(Container::new(9.0, 2.0), |inputs| inputs.take.send(Claim::new((), 3.0)));
    assert_eq!((tank.levels().integral(100.0), tank.takes().waiting.integral(100.0)), (20.0, 10.0));

    let store = ended(Store::new([(1, ())]), |inputs| inputs.take.send(Claim::new((), Some(2))));
    assert_eq!((store.levels().integral(100.0), store.takes().waiting.integral(100.0)), (10.0, 10.0));
}

#[test]
fn a_queue_or_a_station_that_is_put_back_goes_on_where_it_stood() {
    let mut queue = away(Queue::new(1, four()), |inputs| inputs.job.extend(0..2));
    assert_eq!(times(&mut queue, |out| out.done.len()), [14.0, 18.0]);
    assert_eq!(queue.model().as_ref().unwrap().utilization(26.0), 0.5);

    for discipline in [Discipline::Fifo, Discipline::ProcessorSharing] {
        let mut station = away(Station::new(1, four()).discipline(discipline), |inputs| inputs.job.extend(0..2));
        assert_eq!(times(&mut station, |out| out.done.len()).last(), Some(&18.0));
        assert_eq!(station.model().as_ref().unwrap().utilization(26.0), 0.5);
    }

    let closed = Station::new(0, four()).patience(four());
    assert_eq!(times(&mut away(closed, |inputs| inputs.job.send(())), |out| out.lost.len()), [14.0]);
    let worn = Station::<()>::new(1, four()).breakdowns_until_repaired(four(), Interruption::Lose);
    assert_eq!(times(&mut away(worn, |_| {}), |out| out.failed.len()), [14.0]);
    let opening = Station::new(0, four()).shifts(Timetable::new([(0.0, 0), (7.0, 1)]));
    assert_eq!(times(&mut away(opening, |inputs| inputs.job.send(())), |out| out.done.len()), [16.0]);
}

#[test]
fn so_does_every_other_block_that_plans_ahead() {
    assert_eq!(times(&mut away(Hold::new(), |inputs| inputs.job.send(((), 4.0))), |out| out.done.len()), [14.0]);
    assert_eq!(times(&mut away(Delay::new(four()), |inputs| inputs.job.send(())), |out| out.done.len()), [14.0]);
    let batcher = Batcher::new(2).timeout(4.0);
    assert_eq!(times(&mut away(batcher, |inputs| inputs.job.send(())), |out| out.batch.len()), [14.0]);
    let arrivals = Arrivals::<Job>::new(four(), Random::new(1, 0)).limit(2);
    assert_eq!(times(&mut away(arrivals, |_| {}), |out| out.job.len()), [14.0, 18.0]);
    let claim = Claim::new((), 1.0).patience(4.0);
    assert_eq!(
        times(&mut away(Container::new(1.0, 0.0), |inputs| inputs.take.send(claim)), |out| out.lost.len()),
        [14.0]
    );
}

#[test]
fn a_source_that_was_stopped_stays_so_and_a_list_whose_time_has_passed_fails() {
    assert_eq!(
        times(&mut away(Source::<Job>::new(four()), |inputs| inputs.stop.send(())), |out| out.job.len()),
        [0.0; 0]
    );
    assert!(
        away(ListSource::new([(5.0, ())]), |_| {}).run().unwrap_err().to_string().contains("before the source's start")
    );
}

#[test]
fn what_a_block_was_about_to_send_is_sent_when_it_is_back() {
    fn back<M: Model<Time = f64>>(model: M, feed: impl FnOnce(&mut M::Inputs)) -> Simulation<Option<M>> {
        let mut simulation = Simulation::new(Some(model));
        simulation.schedule(1.0, feed).unwrap();
        simulation.step().unwrap();
        simulation.edit(|place| place.take().map(|model| _ = place.insert(model))).unwrap();
        simulation
    }

    assert_eq!(times(&mut back(Gate::opened(), |inputs| inputs.job.send(())), |out| out.done.len()), [1.0]);
    assert_eq!(times(&mut back(Router::round_robin(2), |inputs| inputs.job.send(())), |out| out.routed.len()), [1.0]);
    assert_eq!(times(&mut back(Batcher::new(2), |inputs| inputs.job.extend(0..5)), |out| out.batch.len()), [1.0; 2]);
    let queue = Queue::new(1, four()).waiting_room(0);
    assert_eq!(times(&mut back(queue, |inputs| inputs.job.extend(0..2)), |out| out.rejected.len()), [1.0]);
}

#[test]
fn a_block_that_holds_jobs_of_another_run_fails() {
    fn assert_refused<M: Model<Time = f64>>(model: M, feed: impl FnOnce(&mut M::Inputs)) {
        let mut simulation = Simulation::new(model);
        simulation.schedule(50.0, feed).unwrap();
        simulation.run_until(51.0).unwrap();
        let error = Simulation::new(simulation.into_parts().0).run().unwrap_err();
        assert!(error.to_string().contains("jobs of another run"), "{error}");
    }

    assert_refused(Queue::new(1, four()), |inputs| inputs.job.send(()));
    assert_refused(Station::new(1, four()), |inputs| inputs.job.send(()));
    assert_refused(Hold::new(), |inputs| inputs.job.send(((), 4.0)));
    assert_refused(Delay::new(four()), |inputs| inputs.job.send(()));
    assert_refused(Batcher::new(2), |inputs| inputs.job.send(()));
    assert_refused(Gate::closed(), |inputs| inputs.job.send(()));
    assert_refused(ShortestLine::new(2), |inputs| inputs.job.send(()));
    assert_refused(Resources::new([1]), |inputs| inputs.seize.send(Claim::new((), Units::of(0, 1))));
    assert_refused(Container::new(1.0, 0.0), |inputs| inputs.take.send(Claim::new((), 1.0)));
    assert_refused(Store::<(), ()>::new([]), |inputs| inputs.take.send(Claim::new((), None)));
}

#[test]
fn an_empty_queue_or_station_adds_a_second_run_to_its_figures() {
    let day = |queue: Queue<()>| {
        let mut simulation = fed(queue, [(6.0, ())], |inputs, job| inputs.job.send(job));
        simulation.run().unwrap();
        simulation.into_parts().0
    };
    let queue = day(day(Queue::new(1, four()).warm_up(2.0)));
    assert_eq!(
        (queue.statistics().served, queue.statistics().busy.integral(10.0), queue.utilization(10.0)),
        (2, 8.0, 0.5)
    );

    let day = |station: Station<()>| {
        let mut simulation = fed(station, [(2.0, ()), (2.0, ())], |inputs, job| inputs.job.send(job));
        simulation.schedule(16.0, |inputs| inputs.job.send(())).and_then(|()| simulation.run()).unwrap();
        simulation.into_parts().0
    };
    let station = day(day(Station::new(1, four())));
    assert_eq!((station.statistics().waiting.mean(20.0), station.utilization(20.0)), (0.2, 0.6));
}
