//! Random networks of all the blocks lose no job and make none, in both modes and across snapshots.
//!
//! Each job that leaves a block passes the hub, which draws where it goes next and on what terms. Times are small
//! whole numbers, so nearly everything ties.

use devs_core::blocks::*;
use devs_core::prelude::*;
use devs_core::random::Random;

const STATIONS: usize = 4;
const PLACES: usize = 16;

/// A job at the hub.
type Drawn = (u64, Random);

/// Couplings are part of a snapshot, so those to the ports that the first sample lacks are arguments.
macro_rules! net {
    ($i:ident, {$($arrivals:tt)*}, {$($stations:tt)*}, {$($crew:tt)*}) => {
coupled! {
    #[derive(Clone, Debug)]
    #[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
    struct Net {
        arrivals: Arrivals,
        source: Source,
        list: ListSource<u64>,
        control: Arrivals,
        hub: Dice<u64>,
        sink: Sink<u64>,
        stations: Vec<Station<u64>>,
        onward: Vec<Router<Visit<u64>>>,
        repairer: Queue<usize>,
        choice: ShortestLine<u64>,
        queues: [Queue<u64>; 2],
        crew: Resources<u64>,
        work: Delay<Held<u64>>,
        tank: Container<u64>,
        store: Store<u64, u64>,
        hold: Hold<u64>,
        gate: Gate<u64>,
        batcher: Batcher<u64>,
        fork: Fork<u64>,
        branches: Delay<JobPart<u64>>,
        join: Join<u64>,
        // Where the hub may send a job. Some places come up often, and some never.
        #[param] places: Vec<usize>,
    }
    arrivals.job.map(|job| 3 * job.id) -> hub.job;
    source.job.map(|job| 3 * job.id + 1) -> hub.job;
    list.job -> hub.job;
    $($arrivals)*

    for $i in 0..STATIONS {
        hub.drawn.filter_map(|job| self.to($i, job)).filter(|job| job.0 % 2 == 0).map(|job| job.0) -> stations[$i].job;
        hub.drawn.filter_map(|job| self.to($i, job)).filter(|job| job.0 % 2 == 1).map(visit) -> stations[$i].visit;
        stations[$i].done -> hub.job;
        stations[$i].lost.map(|lost| lost.job) -> hub.job;
        stations[$i].offer -> onward[$i].job;
        onward[$i].routed.filter(|to| to.route < STATIONS) -> stations[|to| to.route].visit.map(|to| to.job.sent_by($i));
        onward[$i].routed.filter_map(|to| to.on(STATIONS)?.receipt()) -> stations[$i].release;
        onward[$i].routed.filter_map(|to| to.on(STATIONS)).map(|visit| visit.job) -> hub.job;
        stations[$i].accepted -> stations[|receipt| receipt.sender].release;
        control.drawn.filter_map(|(_, random)| order($i, random, 4)) -> stations[$i].servers;
        control.drawn.filter_map(|(_, random)| withdrawal(4 + $i, random)) -> stations[$i].withdraw;
        $($stations)*
    }
    stations[0].failed.map(|()| 0) -> repairer.job;
    repairer.done.map(drop) -> stations[0].repaired;

    hub.drawn.filter_map(|job| self.to(4, job)).map(|job| job.0) -> choice.job;
    choice.routed -> queues[|to| to.route].request.map(|to| Request::new(to.job).priority(to.job as i64 % 2));
    for i in 0..2 {
        queues[i].done -> hub.job;
        queues[i].rejected -> hub.job;
        queues[i].done.map(|_| i) -> choice.left;
        queues[i].rejected.map(|_| i) -> choice.left;
    }

    hub.drawn.filter_map(|job| self.to(5, job)).map(|job| claim(job, |n| Units::of(n % 2, 1 + n / 2).and(2, 1))) -> crew.seize;
    crew.granted -> work.job;
    work.done.map(|held| held.grant) -> crew.release;
    work.done.map(|held| held.job) -> hub.job;
    crew.lost.map(|lost| lost.job) -> hub.job;
    control.drawn.filter_map(|(_, random)| order(8, random, 3)).map(|units| (2, units)) -> crew.capacity;
    control.drawn.filter_map(|(_, random)| withdrawal(9, random)) -> crew.withdraw;
    $($crew)*

    hub.drawn.filter_map(|job| self.to(6, job)).map(|job| claim(job, |n| n as f64)) -> tank.take;
    hub.drawn.filter_map(|job| self.to(7, job)).map(|job| claim(job, |n| n as f64)) -> tank.put;
    tank.low -> tank.fill;
    tank.taken -> hub.job;
    tank.stored -> hub.job;
    tank.lost.map(|lost| lost.job) -> hub.job;
    control.drawn.filter_map(|(_, random)| withdrawal(10, random)) -> tank.withdraw;

    hub.drawn.filter_map(|job| self.to(8, job)).map(|job| claim(job, |n| n.checked_sub(1).map(|n| n as u64))) -> store.take;
    hub.drawn.filter_map(|job| self.to(9, job)).map(|job| claim(job, |n| n as u64)) -> store.put;
    store.taken.flat_map(|(job, item)| [job, item]) -> hub.job;
    store.lost.map(|lost| lost.job) -> hub.job;
    store.lost_item.map(|lost| lost.job) -> hub.job;
    control.drawn.filter_map(|(_, random)| withdrawal(11, random)) -> store.withdraw;

    hub.drawn.filter_map(|job| self.to(10, job)).map(|(job, mut random)| (job, random.below(4) as f64)) -> hold.job;
    hold.done -> hub.job;
    hub.drawn.filter_map(|job| self.to(11, job)).map(|job| job.0) -> gate.job;
    gate.done -> hub.job;
    control.drawn.filter_map(|(_, random)| order(12, random, 2)).map(|n| n == 0) -> gate.open;
    control.drawn.filter_map(|(_, random)| order(13, random, 3)) -> gate.admit;
    hub.drawn.filter_map(|job| self.to(12, job)).map(|job| job.0) -> batcher.job;
    batcher.batch.flat_map(|batch| batch) -> hub.job;
    hub.drawn.filter_map(|job| self.to(13, job)).map(|job| job.0) -> fork.job;
    fork.part -> branches.job;
    branches.done -> join.part;
    join.done -> hub.job;
    hub.drawn.filter_map(|job| self.to(14, job.clone()).or(self.to(15, job))).map(|job| job.0) -> sink.job;
}

impl Net {
    fn to(&self, place: usize, (job, mut random): Drawn) -> Option<Drawn> {
        (self.places[random.below(self.places.len())] == place).then_some((job, random))
    }

    /// It holds when no job is between two blocks.
    fn assert_sound(&self, now: f64) {
        let mut inside = self.queues.iter().map(|queue| queue.busy() + queue.waiting()).sum::<usize>();
        assert_eq!(self.choice.lengths().iter().sum::<usize>(), inside);
        for station in &self.stations {
            let (all, here) = (station.statistics().all(), station.waiting() + station.in_service());
            let lost = all.rejected + all.balked + all.reneged + all.withdrawn + all.interrupted;
            assert_eq!(all.arrived, all.served + lost + here as u64);
            assert_eq!(station.unfinished(now).count(), here + station.blocked());
            assert!(station.utilization(now) <= 1.0 + 1e-12 || station.utilization(now).is_nan());
            inside += here + station.at_door();
        }
        let sum = |count: fn(&Station<u64>) -> usize| self.stations.iter().map(count).sum::<usize>();
        assert_eq!(sum(Station::blocked), sum(Station::at_door));
        inside += self.crew.waiting() + self.work.pending() + self.tank.waiting() + self.store.waiting();
        inside += self.store.items().count() + self.hold.pending() + self.gate.pending() + self.batcher.pending();
        inside += (self.branches.pending() + self.join.pending()) / 2;
        let arrived = self.arrivals.sent() + self.source.sent() + 5 - self.list.pending() as u64;
        assert_eq!(arrived, self.sink.count() + inside as u64);
        let left: std::collections::BTreeSet<u64> = self.sink.received().iter().map(|&(_, job)| job).collect();
        assert_eq!(left.len() as u64, self.sink.count());
    }
}
    };
}

net!(i, {
    control.drawn.filter_map(|(_, random)| order(19, random, 2)).map(|n| n == 0) -> arrivals.open;
    control.drawn.filter_map(|(_, random)| order(20, random, 3)).map(|n| n as u64) -> arrivals.make;
}, {
    control.drawn.filter_map(|(_, random)| order(14 + i, random, 4)) -> stations[i].waiting_room;
}, {
    control.drawn.filter_map(|(_, random)| order(18, random, 3)) -> crew.waiting_room;
});

fn visit((job, mut random): Drawn) -> Visit<u64> {
    let visit = Visit::new(job).class(random.below(3)).priority(random.below(3) as i64).id(job % 4);
    match random.below(4) {
        0 => visit.service(random.below(5) as f64),
        1 => visit.patience(random.below(5) as f64),
        2 => visit.balks_at(random.below(3)),
        _ => visit,
    }
}

fn claim<W>((job, mut random): Drawn, wants: impl Fn(usize) -> W) -> Claim<u64, W> {
    let claim =
        Claim::new(job, wants(random.below(4))).class(random.below(3)).priority(random.below(3) as i64).id(job % 4);
    if random.chance(0.5) { claim.patience(random.below(6) as f64) } else { claim }
}

/// A number below `count`, if this tick of the control is for `target`.
fn order(target: usize, mut random: Random, count: usize) -> Option<usize> {
    (random.below(21) == target).then(|| random.below(count))
}

fn withdrawal(target: usize, random: Random) -> Option<Withdraw> {
    order(target, random, 5)
        .map(|n| [Withdraw::All, Withdraw::Class(1), Withdraw::Id(1), Withdraw::Abort(1), Withdraw::Abort(3)][n])
}

fn durations(random: &mut Random, scale: f64) -> Durations {
    Durations::empirical([0.0, 1.0, 1.0, 2.0, 5.0].map(|time| time * scale), random.split())
}

fn station(number: usize, random: &mut Random) -> Station<u64> {
    let interruption =
        |random: &mut Random| [Interruption::Resume, Interruption::Restart, Interruption::Lose][random.below(3)];
    let mut station = Station::new(random.below(4), durations(random, 1.0));
    if number == 0 {
        station = station.breakdowns_until_repaired(durations(random, 4.0), interruption(random));
    }
    let share = [0.0, 0.3, 0.6][random.below(3)];
    for feature in 0..10 {
        station = match feature {
            _ if !random.chance(share) => station,
            0 => station.waiting_room(random.below(3)),
            1 => station.patience(durations(random, 2.0)),
            2 => station.balking([0.0, 0.3, 0.6], random.split()),
            3 => station.preemptive(interruption(random)),
            4 => station.shifts(Timetable::new([(0.0, 2), (5.0, 0), (7.0, 3), (9.0, 1)]).repeat(12.0)),
            5 => station.handover([Handover::Overtime, Handover::Interrupt(interruption(random))][random.below(2)]),
            6 if number > 0 => station.breakdowns(durations(random, 3.0), durations(random, 1.0), interruption(random)),
            7 => station.blocking(),
            8 => {
                let others = [
                    Discipline::Lifo,
                    Discipline::ShortestFirst,
                    Discipline::ProcessorSharing,
                    Discipline::Random(random.split()),
                ];
                station.discipline(others[random.below(4)].clone())
            }
            _ => station.recording().service_for(1, durations(random, 2.0)),
        };
    }
    station
}

fn net(seed: u64) -> Net {
    let random = &mut Random::new(seed, 0);
    let rates = Timetable::new([(0.0, 0.4), (10.0, 0.0)]).repeat(15.0);
    let crew = Resources::new([2, 3, 2]).recording();
    Net {
        arrivals: Arrivals::timetable(rates, random.split()).batches([(1, 1.0), (4, 1.0)]),
        source: Source::new(durations(random, 1.0)),
        list: ListSource::new((0..5).map(|job| (job as f64 * 7.0, 3 * job + 2))),
        control: Arrivals::new(Durations::constant(1.0), random.split()).batches([(3, 1.0)]),
        hub: Dice::new(random.split()),
        sink: Sink::recording(),
        stations: (0..STATIONS).map(|number| station(number, random)).collect(),
        onward: Router::random([1.0, 1.0, 1.0, 1.0, 4.0], random.split()).copies(STATIONS),
        repairer: Queue::new(1, durations(random, 1.0)),
        choice: ShortestLine::new(2),
        queues: [0, 2].map(|places| Queue::new(1, durations(random, 1.0)).waiting_room(places)),
        crew: if random.chance(0.5) { crew.preemptive() } else { crew },
        work: Delay::new(durations(random, 1.0)),
        tank: Container::new(5.0, 2.0).reorder_below(random.below(2) as f64),
        store: Store::new([]).reorder_below(1).capacity(1 + random.below(3)),
        hold: Hold::new(),
        gate: Gate::closed(),
        batcher: Batcher::new(1 + random.below(4)).timeout(random.below(4) as f64),
        fork: Fork::new(2),
        branches: Delay::new(durations(random, 1.0)),
        join: Join::new().gathering(),
        places: (0..20).map(|_| random.below(PLACES)).chain(0..STATIONS).chain([14; 4]).collect(),
    }
}

macro_rules! conserves {
    ($name:ident, $mode:expr) => {
        #[test]
        fn $name() {
            for seed in 0..60 {
                let mut simulation = Simulation::new($mode(net(seed)));
                for now in (0..=60).step_by(3).map(f64::from) {
                    simulation.run_until(now).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
                    simulation.model().assert_sound(now);
                }
                assert!(simulation.model().sink.count() > 0, "seed {seed}");
                #[cfg(feature = "snapshot")]
                if seed < 20 {
                    let mut saved = Simulation::new($mode(net(seed)));
                    for steps in [40, 41, 97, 150] {
                        (0..steps).for_each(|_| _ = saved.step().unwrap());
                        let mut bytes = Vec::new();
                        devs_core::snapshot::write(&saved, &mut bytes).unwrap();
                        saved = devs_core::snapshot::read(&bytes[..]).unwrap();
                    }
                    let end = saved.now().max(70.0);
                    _ = [saved.run_until(end), simulation.run_until(end)].map(Result::unwrap);
                    assert!(format!("{:?}", saved.model()) == format!("{:?}", simulation.model()), "seed {seed}");
                }
            }
        }
    };
}

conserves!(in_parallel_mode, std::convert::identity);
conserves!(in_classic_mode, Classic);

/// The blocks' private fields, ports and states are part of every snapshot that holds one. The sample is `net(14406)`
/// at time 30. Its stations have most features between them.
#[cfg(feature = "snapshot")]
#[test]
fn a_stored_run_of_all_blocks_still_resumes() {
    let mut simulation = devs_core::snapshot::read::<Net>(&include_bytes!("net-2.snapshot")[..]).unwrap();
    assert_eq!(simulation.now(), 30.0);
    assert!(
        simulation.model().sink.received().iter().map(|&(_, job)| job).eq([1, 13, 9, 10, 4, 19, 22, 12, 11, 28, 14])
    );
    for now in (30..=60).map(f64::from) {
        simulation.run_until(now).unwrap();
        simulation.model().assert_sound(now);
    }
    assert!(simulation.model().sink.count() > 11);
}

/// The same from before the blocks had all their ports: a `Net` at time 30, whose stations have every feature.
#[cfg(feature = "snapshot")]
#[test]
fn a_stored_run_of_blocks_with_fewer_ports_still_resumes() {
    net!(i, {}, {}, {});

    let mut simulation = devs_core::snapshot::read::<Net>(&include_bytes!("net.snapshot")[..]).unwrap();
    assert_eq!(simulation.now(), 30.0);
    assert!(simulation.model().sink.received().iter().map(|&(_, job)| job).eq([2, 1, 12, 30, 10, 24, 46]));
    for now in (30..=60).map(f64::from) {
        simulation.run_until(now).unwrap();
        simulation.model().assert_sound(now);
    }
    assert!(simulation.model().sink.count() > 7);
}
