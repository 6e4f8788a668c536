//! Cars share two pumps and one tank. When the tank runs low a tanker is called, which fills it.

use devs_core::{Error, blocks::*, prelude::*, random::Random};

#[derive(Clone, Debug)]
pub struct Car {
    came: f64,
    litres: f64,
}

coupled! {
    pub struct Forecourt {
        pub road: Arrivals,
        pub pumps: Resources<Car>,
        pub tank: Container<Held<Car>>,
        filling: Hold<Held<Car>>,
        tanker: Delay<()>,
        pub visits: Stopwatch,
    }
    road.drawn
        .map(|(job, mut random)| Car { came: job.created, litres: 25.0 + 20.0 * random.uniform() })
        .map(|car| Claim::new(car, Units::of(0, 1))) -> pumps.seize;
    pumps.granted.map(|held| Claim::new(held.clone(), held.job.litres)) -> tank.take;
    tank.taken.map(|held| (held.clone(), held.job.litres / 2.0)) -> filling.job;
    filling.done.map(|held| held.grant) -> pumps.release;
    filling.done.map(|held| held.job.came) -> visits.since;
    tank.low -> tanker.job;
    tanker.done -> tank.fill;
}

pub fn forecourt(seed: u64) -> Forecourt {
    Forecourt {
        road: Arrivals::new(Durations::uniform(30.0, 300.0, Random::new(seed, 0)), Random::new(seed, 1)).limit(1000),
        pumps: Resources::new([2]),
        tank: Container::new(200.0, 200.0).reorder_below(50.0),
        filling: Hold::new(),
        tanker: Delay::new(Durations::constant(300.0)),
        visits: Stopwatch::new(),
    }
}

pub fn report() -> Result<(), Error> {
    let mut simulation = Simulation::new(forecourt(1));
    simulation.run()?;
    let Forecourt { tank, visits, .. } = simulation.model();
    let (visit, dry) = (visits.times().mean(), tank.takes().wait.mean());
    println!("Petrol station: a visit took {visit:.1} s, of which {dry:.1} s were a wait for the tanker.");
    Ok(())
}
