//! Times 10,000 and 100,000 motes of `sense`: `cargo bench -p wsn [-- SIMULATED_SECONDS]`.
//!
//! Nearly all the work is in frames reaching radios, so that is the event that is counted. The larger network runs a
//! tenth as long, which makes about as many events.

use std::error::Error;
use std::num::NonZeroU32;
use std::time::Instant;

use devs_core::{Nanos, Simulation};
use wsn::applications::{BuiltIn, Sense};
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
    let (small, large) = (measure(10_000, seconds)?, measure(100_000, seconds.div_ceil(10))?);
    let growth = large.nanoseconds_per_event / small.nanoseconds_per_event;
    println!("\n10,000 motes run at {:.2} times real time (target: over 1)", small.times_real_time);
    println!("an event costs {growth:.2} times as much among 100,000 (target: at most 3)");
    Ok(())
}

fn measure(motes: u32, seconds: u32) -> Result<Timing, Box<dyn Error>> {
    let began = Instant::now();
    let mote = |id| Mote::new(id, BuiltIn::Sense(Sense::default()), Settings::default());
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
