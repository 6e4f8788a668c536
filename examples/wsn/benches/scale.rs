//! Times 10,000 and 100,000 motes of `sense`: `cargo bench -p wsn [-- SIMULATED_SECONDS]`.
//!
//! Nearly all the work is in frames reaching radios, so that is the event that is counted. The larger network runs a
//! tenth as long, which makes about as many events.
//!
//! With `--nesc` it times 1,000 motes of `sense` in Rust and in nesC instead, each as `wsn run` would set it up.

use std::error::Error;
use std::num::NonZeroU32;
use std::time::Instant;

use devs_core::{Nanos, Simulation};
use wsn::applications::{BuiltIn, Sense};
use wsn::nesc::Build;
use wsn::{Counters, Grid, Mote, Network, Settings, Summary};

struct Timing {
    times_real_time: f64,
    nanoseconds_per_event: f64,
}

fn main() -> Result<(), Box<dyn Error>> {
    // `cargo test --all-targets` runs this too, without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return Ok(());
    }
    let seconds = std::env::args().skip(1).find(|argument| !argument.starts_with('-'));
    let seconds = seconds.map_or(Ok(60), |text| text.parse().map(NonZeroU32::get))?;

    println!("`sense`, in a square grid with the default spacing\n");
    println!("  motes  simulated s  set-up s     run s  x real time        events  ns an event");
    if std::env::args().any(|argument| argument == "--nesc") { languages(seconds) } else { sizes(seconds) }
}

fn languages(seconds: u32) -> Result<(), Box<dyn Error>> {
    let program = Build::new(concat!(env!("CARGO_MANIFEST_DIR"), "/nesc/sense/SenseAppC.nc")).compile()?;
    let rust = measure(&BuiltIn::Sense(Sense::default()), 1_000, seconds)?;
    let nesc = measure(&BuiltIn::Nesc(Box::new(program)), 1_000, seconds)?;
    let ratio = nesc.nanoseconds_per_event / rust.nanoseconds_per_event;
    println!("\n1,000 nesC motes, the second row, run at {:.2} times real time (target: over 1)", nesc.times_real_time);
    println!("an event costs {ratio:.2} times as much as in Rust (target: at most 2)");
    Ok(())
}

fn sizes(seconds: u32) -> Result<(), Box<dyn Error>> {
    let sense = BuiltIn::Sense(Sense::default());
    let (small, large) = (measure(&sense, 10_000, seconds)?, measure(&sense, 100_000, seconds.div_ceil(10))?);
    let growth = large.nanoseconds_per_event / small.nanoseconds_per_event;
    println!("\n10,000 motes run at {:.2} times real time (target: over 1)", small.times_real_time);
    println!("an event costs {growth:.2} times as much among 100,000 (target: at most 3)");
    Ok(())
}

fn measure(application: &BuiltIn, motes: u32, seconds: u32) -> Result<Timing, Box<dyn Error>> {
    let began = Instant::now();
    let mut settings = Settings::default();
    settings.carrier_sense = matches!(application, BuiltIn::Nesc(_));
    let mote = |id| Mote::new(id, application.clone(), settings);
    let places = Grid::new(motes, motes.isqrt()).places();
    let mut simulation = Simulation::new(Network::new(places.map(|(id, position)| (position, mote(id)))));
    let set_up = began.elapsed().as_secs_f64();

    let began = Instant::now();
    simulation.run_until(Nanos::from_secs(seconds.into()))?;
    let run = began.elapsed().as_secs_f64();

    let Counters { sent, heard, collided, missed, .. } =
        Summary::new(simulation.model().motes(), simulation.now()).counters;
    // A mote's last reading or two may not have gone yet.
    let expected = u64::from(motes) * u64::from(seconds.saturating_sub(2))..=u64::from(motes) * u64::from(seconds);
    if !expected.contains(&sent.count()) {
        return Err(format!("{motes} motes sent {} frames, and not one a second each", sent.count()).into());
    }
    let events = heard + collided + missed;
    let (times_real_time, nanoseconds_per_event) = (f64::from(seconds) / run, run * 1e9 / events as f64);
    println!(
        "{motes:>7}{seconds:>13}{set_up:>10.2}{run:>10.2}{times_real_time:>13.2}{events:>14}{nanoseconds_per_event:>13.1}"
    );
    Ok(Timing { times_real_time, nanoseconds_per_event })
}
