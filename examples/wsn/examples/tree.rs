//! Draws the routes that `collect` finds among scattered motes: `cargo run -p wsn --example tree > tree.svg`.

use devs_core::random::Random;
use devs_core::{Error, Nanos, Simulation};
use wsn::applications::Collect;
use wsn::{Grid, Mote, Network, Position, Settings, Summary, radio_range};

fn main() -> Result<(), Error<Nanos>> {
    let mut random = Random::new(1, 0);
    let mut scatter = |metres: f64| metres + 60.0 * (random.uniform() - 0.5);
    let places = Grid::new(60, 5).spacing(100.0, 90.0).places();
    let positions: Vec<_> = places.map(|(_, Position([x, y, z]))| Position([scatter(x), scatter(y), z])).collect();
    let mote = |id| Mote::new(id, Collect::default(), Settings::default());
    let mut simulation = Simulation::new(Network::new(positions.iter().zip(1..).map(|(&at, id)| (at, mote(id)))));
    simulation.run_until(Nanos::from_secs(59))?;

    let network = simulation.model();
    let place = |id: u32| positions[id as usize - 1].0;
    println!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="-80 -80 1260 590" font-family="sans-serif">"#);
    println!(r##"<rect x="-80" y="-80" width="1260" height="590" fill="#fbfaf7"/>"##);
    let [x, y, _] = place(Collect::SINK);
    println!(r##"<circle cx="{x:.0}" cy="{y:.0}" r="{:.0}" fill="#d9480f" opacity="0.09"/>"##, radio_range());
    for mote in network.motes() {
        let ([x1, y1, _], [x2, y2, _]) = (place(mote.id()), place(mote.application().parent().unwrap_or(mote.id())));
        println!(r##"<path d="M{x1:.0} {y1:.0}L{x2:.0} {y2:.0}" stroke="#8aa4bd" stroke-width="2"/>"##);
    }
    for mote in network.motes() {
        let ([x, y, _], radius) = (place(mote.id()), 0.8 * (mote.counters().sent.count() as f64).sqrt());
        let colour = if mote.id() == Collect::SINK { "#d9480f" } else { "#1c5d99" };
        println!(r#"<circle cx="{x:.0}" cy="{y:.0}" r="{radius:.1}" fill="{colour}" stroke="white"/>"#);
    }
    let counters = Summary::new(network.motes(), simulation.now()).counters;
    let (delivered, created) = (counters.delivered.count(), counters.created);
    println!(r##"<g fill="#333" font-size="20"><text x="-50" y="450">"##);
    println!("collect on 60 motes: {delivered} of {created} readings have reached the sink (orange, with its range).");
    println!(r#"</text><text x="-50" y="480">"#);
    println!(
        "A line joins a mote to its latest parent. A mote's area shows how many frames it has sent.</text></g></svg>"
    );
    Ok(())
}
