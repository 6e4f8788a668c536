//! Three stations with two classes of job, blocking and a shift plan, and a record of each visit.

use devs_core::{blocks::*, prelude::*, random::Random};

const EXIT: usize = 3;

coupled! {
    pub struct Network { pub doors: [Source; 2], pub stations: [Station; 3], routers: [Router<Visit>; 3] }
    out(record: (usize, Record));
    for i in 0..2 { doors[i].job.map(|job| Visit::new(job).class(i).priority(i as i64)) -> stations[0].visit; }
    for i in 0..3 {
        stations[i].offer -> routers[i].job;
        routers[i].routed.filter(|to| to.route != EXIT) -> stations[|to| to.route].visit.map(|to| to.job.sent_by(i));
        routers[i].routed.filter_map(|to| to.on(EXIT)?.receipt()) -> stations[i].release;
        stations[i].accepted -> stations[|receipt| receipt.sender].release;
        stations[i].record.map(|record| (i, record)) -> self.record;
    }
}

pub fn network(seed: u64) -> Network {
    let draws = |mean, stream| Durations::exponential(mean, Random::new(seed, stream));
    let station = |servers, mean, stream| Station::new(servers, draws(mean, stream)).blocking().recording();
    let shifts = Timetable::new([(0.0, 2), (60.0, 0), (70.0, 3)]).repeat(100.0);
    let routes = [(5, [0.0, 0.6, 0.4, 0.0]), (6, [0.0, 0.0, 0.5, 0.5]), (7, [0.0, 0.0, 0.0, 1.0])];
    Network {
        doors: [Source::new(draws(2.0, 0)), Source::new(draws(5.0, 1))],
        stations: [
            station(0, 1.5, 2).shifts(shifts).handover(Handover::Overtime),
            station(1, 1.2, 3).waiting_room(2),
            station(1, 1.0, 4).waiting_room(1),
        ],
        routers: routes.map(|(stream, weights)| Router::random(weights, Random::new(seed, stream))),
    }
}

pub fn report() -> Result<(), Box<dyn std::error::Error>> {
    let (mut simulation, mut table) = (Simulation::new(network(1)), RecordWriter::new(std::io::stdout()));
    simulation.run_until_with(10.0, |_, out| out.record.drain().for_each(|(i, record)| table.write(i, &record)))?;
    for (i, station) in simulation.model().stations.iter().enumerate() {
        station.unfinished(10.0).for_each(|record| table.write(i, &record));
    }
    Ok(table.finish().map(drop)?)
}
