//! `wsn run`: the whole grid in this process.

use std::iter;

use clap::ArgMatches;
use devs_core::Nanos;
use devs_core::cli::Program;
use wsn::applications::BuiltIn;
use wsn::{Mote, Network, SensorSource, Summary};

use crate::Outcome;
use crate::layout::Layout;

type Local = Network<Mote<BuiltIn>>;

pub fn program() -> Program<'static, Local, Layout> {
    Program::try_with_options(build)
        .about("Simulates a grid of motes in this process")
        .until(Nanos::from_secs(60))
        .snapshots()
        .summary(|network, now| Summary::new(network.motes(), now).to_string())
}

/// Refuses before the run what would fail only at its end.
pub fn check(matches: &ArgMatches) -> Result<(), &'static str> {
    if matches.contains_id("nesc_file") && matches.contains_id("save") {
        return Err("--save: a nesC mote cannot be saved, as its memory holds addresses of this process");
    }
    Ok(())
}

fn build(seed: u64, layout: &Layout) -> Outcome<Local> {
    let places = layout.places()?;
    let prepare = |software| -> Outcome<_> {
        let mut settings = layout.options.settings(software, seed);
        settings.duty_cycle = layout.duty_cycle;
        settings.sensor = layout.sensor_value.map_or(SensorSource::Random, SensorSource::Around);
        Ok((layout.options.build(software)?, settings))
    };
    let [first, others] = layout.software();
    let kinds = iter::once(prepare(first)?).chain(iter::repeat(prepare(others)?));
    let motes = places.zip(kinds).map(|((id, at), (application, settings))| (at, Mote::new(id, application, settings)));
    Ok(Network::new(motes))
}
