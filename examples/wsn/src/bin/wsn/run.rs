//! `wsn run`: the whole grid in this process.

use devs_core::Nanos;
use devs_core::cli::Program;
use wsn::applications::BuiltIn;
use wsn::{Mote, Network, SensorSource, Settings, Summary};

use crate::layout::Layout;

type Local = Network<Mote<BuiltIn>>;

pub fn program() -> Program<'static, Local, Layout> {
    Program::try_with_options(build)
        .about("Simulates a grid of motes in this process")
        .until(Nanos::from_secs(60))
        .snapshots()
        .summary(|network, now| Summary::new(network.motes(), now).to_string())
}

fn build(seed: u64, layout: &Layout) -> Result<Local, String> {
    let mut settings = Settings::default();
    settings.duty_cycle = layout.duty_cycle;
    settings.sensor = layout.sensor_value.map_or(SensorSource::Random, SensorSource::Around);
    settings.seed = seed;
    Ok(Network::new(layout.places()?.map(|(id, position, app)| (position, Mote::new(id, app.build(), settings)))))
}
