//! Our half of the comparison with SimPy and Ciw, which `compare.py` runs.
//!
//! It takes the name of a model as its argument and the draws on its input, a series to a line, and prints the records.

use std::error::Error;
use std::io;

use devs_core::blocks::*;
use devs_core::prelude::*;

const EXIT: usize = 3;

coupled! {
    // A job of class 1 has the higher priority.
    struct Single { doors: [Source; 2], station: Station }
    out(record: (usize, Record));
    for i in 0..2 { doors[i].job.map(|job| Visit::new(job).class(i).priority(i as i64)) -> station.visit; }
    station.record.map(|record| (0, record)) -> self.record;
}

coupled! {
    struct Network { doors: [Source; 2], stations: [Station; 3], routers: [Router<Visit>; 3] }
    out(record: (usize, Record));
    for i in 0..2 { doors[i].job.map(|job| Visit::new(job).class(i).priority(i as i64)) -> stations[0].visit; }
    for i in 0..3 {
        stations[i].offer -> routers[i].job;
        // Each station sends its jobs to the next two in turn.
        routers[i].routed.filter(|to| i + 1 + to.route < EXIT)
            -> stations[|to| i + 1 + to.route].visit.map(|to| to.job.sent_by(i));
        routers[i].routed.filter(|to| i + 1 + to.route >= EXIT).filter_map(|to| to.job.receipt())
            -> stations[i].release;
        stations[i].accepted -> stations[|receipt| receipt.sender].release;
        stations[i].record.map(|record| (i, record)) -> self.record;
    }
}

coupled! {
    struct Forecourt {
        road: Source,
        pumps: Resources,
        tank: Container<Held>,
        hoses: Station<Held>,
        tanker: Delay<()>,
        #[param] litres: Vec<f64>,
    }
    out(record: (usize, Record));
    road.job.map(|car| Claim::new(car, Units::of(0, 1))) -> pumps.seize;
    pumps.granted.map(|held| Claim::new(held, self.litres[held.job.id as usize])) -> tank.take;
    tank.taken.map(|held| Visit::new(held).service(self.litres[held.job.id as usize])) -> hoses.visit;
    hoses.done.map(|held| held.grant) -> pumps.release;
    hoses.record.map(|record| (0, record.map(|held| held.job))) -> self.record;
    tank.low -> tanker.job;
    tanker.done -> tank.fill;
}

/// Prints the records of a model's visits that end by the time 2,000.
macro_rules! print_records {
    ($model:expr) => {{
        let mut table = RecordWriter::new(io::stdout());
        Simulation::new($model)
            .run_until_with(2000.0, |_, out| out.record.drain().for_each(|(i, record)| table.write(i, &record)))?;
        table.finish().map(drop)?
    }};
}

fn main() -> Result<(), Box<dyn Error>> {
    let name = std::env::args().nth(1).ok_or("name a model; `compare.py` shows how")?;
    let numbers = |line: &str| line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>();
    let series = io::read_to_string(io::stdin())?.lines().map(numbers).collect::<Result<Vec<_>, _>>()?;
    let series: [Vec<f64>; 8] = series.try_into().or(Err("the input must have eight series of draws"))?;
    let draws = |number: usize| Durations::replay(series[number].iter().copied());
    let doors = [0, 1].map(|class| Source::new(draws(class)));
    let station = |servers, first| Station::new(servers, draws(first)).service_for(1, draws(first + 1)).recording();
    let in_shifts = |at_break| {
        let plan = Timetable::new([(0.0, 2), (60.0, at_break), (70.0, 3)]).repeat(100.0);
        station(0, 2).shifts(plan).handover(Handover::Overtime)
    };
    let single = |station| Single { doors: doors.clone(), station };
    match name.as_str() {
        "reneging" => print_records!(single(station(1, 2).patience(draws(4)))),
        "shifts" => print_records!(single(in_shifts(0))),
        "resume" => print_records!(single(station(2, 2).preemptive(Interruption::Resume))),
        "restart" => print_records!(single(station(2, 2).preemptive(Interruption::Restart))),
        "lifo" => print_records!(single(station(1, 2).discipline(Discipline::Lifo).waiting_room(4))),
        "sharing" => print_records!(single(station(2, 2).discipline(Discipline::ProcessorSharing))),
        "breakdowns" => {
            let life = Durations::replay(series[4].iter().map(|draw| 20.0 * draw));
            print_records!(single(station(1, 2).breakdowns(life, draws(5), Interruption::Resume)));
        }
        "network" => print_records!(Network {
            doors,
            stations: [
                in_shifts(1).blocking(),
                station(1, 4).waiting_room(2).blocking(),
                station(1, 6).waiting_room(1).blocking(),
            ],
            routers: [(); 3].map(|()| Router::round_robin(2)),
        }),
        "petrol" => print_records!(Forecourt {
            road: Source::new(draws(0)),
            pumps: Resources::new([2]),
            tank: Container::new(30.0, 30.0).reorder_below(12.0),
            hoses: Station::new(2, Durations::constant(0.0)).recording(),
            tanker: Delay::new(Durations::constant(25.0)),
            litres: series[2].clone(),
        }),
        _ => return Err(format!("there is no model `{name}`").into()),
    }
    Ok(())
}
