//! The applications that come with the simulator.

use devs_core::prelude::*;
use wsn::applications::{BaseStation, Blink, BuiltIn, Collect, RadioCountToLeds, Reading, Sense};
use wsn::{Application, AtMote, BROADCAST, Grid, Mote, Network, Packet, Payload, SensorSource, Settings, Summary};

fn network<A: Application>(grid: Grid, application: impl Fn(u32) -> A) -> Simulation<Network<Mote<A>>> {
    let mut settings = Settings::default();
    settings.sensor = SensorSource::Around(500);
    Simulation::new(Network::new(grid.places().map(|(id, at)| (at, Mote::new(id, application(id), settings)))))
}

/// The readings that come up the serial line of `motes[index]`.
fn readings<A: Application>(simulation: &mut Simulation<Network<Mote<A>>>, index: usize, seconds: i64) -> Vec<Reading> {
    let mut packets = Vec::new();
    simulation.run_until_with(Nanos::from_secs(seconds), |_, outputs| packets.extend(outputs.serial.drain())).unwrap();
    packets.iter().filter(|at| at.index == index).map(|at| Reading::from_packet(&at.message).unwrap()).collect()
}

#[test]
fn blink_counts_in_binary() {
    let mut simulation = Simulation::new(Mote::new(1, Blink::default(), Settings::default()));
    for quarter in 0..20 {
        simulation.run_until(Nanos::from_millis(250 * quarter + 1)).unwrap();
        assert_eq!(i64::from(simulation.model().leds()), quarter % 8);
    }
}

#[test]
fn radio_count_to_leds_shows_the_count_of_the_other_mote() {
    let mut simulation = network(Grid::new(2, 1), |_| RadioCountToLeds::default());
    simulation.run_until(Nanos::from_millis(2_700)).unwrap();
    let motes: Vec<_> = simulation.model().motes().collect();
    for (mote, other) in [(motes[0], motes[1]), (motes[1], motes[0])] {
        assert!((10..=11).contains(&other.counters().sent.count()));
        assert_eq!(u64::from(mote.leds()), other.counters().sent.count() % 8);
    }
}

#[test]
fn sense_reports_each_second_by_serial_and_by_radio_to_a_base_station() {
    let application =
        |id| if id == 1 { BuiltIn::BaseStation(BaseStation::default()) } else { BuiltIn::Sense(Sense::default()) };
    let [relayed, own] = [0, 1].map(|index| readings(&mut network(Grid::new(2, 1), application), index, 10));
    assert!(own.len() >= 9 && relayed.len() >= 9);
    assert!(own[1..].windows(2).all(|pair| pair[1].taken - pair[0].taken == Nanos::from_secs(1)));
    for (sequence, (own, relayed)) in (0..).zip(own.iter().zip(&relayed)) {
        assert_eq!((own.origin, own.sequence, own.hops, relayed.hops), (2, sequence, 0, 1));
        assert!(own.value == relayed.value && own.value.abs_diff(500) <= 5);
    }
}

#[test]
fn base_stations_carry_a_burst_from_one_serial_line_to_another() {
    let mut simulation = network(Grid::new(2, 1), |_| BaseStation::default());
    let packet = |kind| Packet::new(if kind % 2 == 0 { BROADCAST } else { 77 }, kind, Payload::new([kind; 3]));
    let burst = (0..20).map(|kind| AtMote { index: 0, message: packet(kind) });
    simulation.schedule(Nanos::from_millis(10), |inputs| burst.for_each(|at| inputs.serial.send(at))).unwrap();
    let mut arrived = Vec::new();
    simulation.run_until_with(Nanos::from_secs(1), |_, outputs| arrived.extend(outputs.serial.drain())).unwrap();
    let seen: Vec<_> = arrived.iter().map(|at| (at.index, at.message.source, at.message.payload)).collect();
    assert_eq!(seen, (0..20).map(|kind| (1, 1, packet(kind).payload)).collect::<Vec<_>>());
}

#[test]
fn collect_delivers_over_three_hops() {
    let mut simulation = network(Grid::new(4, 1).spacing(150.0, 0.0), |_| Collect::default());
    let readings = readings(&mut simulation, 0, 61);
    for origin in 2..=4 {
        let own: Vec<_> = readings.iter().filter(|reading| reading.origin == origin).collect();
        assert!(own.len() >= 12, "{} readings from {origin}", own.len());
        assert!((0..).zip(&own).all(|(sequence, reading)| reading.sequence == sequence));
        assert!(own.iter().all(|reading| u32::from(reading.hops) == origin - 1));
    }
}

#[test]
fn collect_gets_through_collisions_with_no_duplicates() {
    let mut simulation = network(Grid::new(36, 6).spacing(100.0, 100.0), |_| Collect::default());
    let mut keys: Vec<_> = readings(&mut simulation, 0, 30).iter().map(|it| (it.origin, it.sequence)).collect();
    let counters = Summary::new(simulation.model().motes(), simulation.now()).counters;
    assert!(counters.collided > 0);
    assert!(keys.len() as f64 > 0.95 * counters.created as f64, "{} of {}", keys.len(), counters.created);
    keys.sort_unstable();
    assert!(keys.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn collect_finds_another_route_when_a_parent_leaves() {
    // Motes 2 and 3 can each relay for mote 4, which is 212 m from the sink.
    let mut simulation = network(Grid::new(4, 2).spacing(150.0, 150.0), |_| Collect::default());
    simulation.run_until(Nanos::from_secs(11)).unwrap();
    let parent = simulation.model().mote(3).unwrap().application().parent().unwrap();
    let gone: Option<Mote<Collect>> = simulation.edit(|network| Network::leave(network, parent as usize - 1)).unwrap();
    assert!(gone.is_some());
    assert!(readings(&mut simulation, 0, 31).iter().filter(|reading| reading.origin == 4).count() >= 3);
}
