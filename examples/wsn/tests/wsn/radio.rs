//! Range, air time, collisions, the duty cycle and energy.

use devs_core::prelude::*;
use wsn::{BROADCAST, Grid, Mote, Network, Position, RadioMode, Settings, System, radio_range};

use crate::probe::{Probe, duty_cycle, full, line, notes};

type Run = Simulation<Network<Mote<Probe>>>;

fn run<const N: usize>(motes: [(f64, Probe); N]) -> Run {
    line(motes.map(|(x, probe)| (x, probe, Settings::default())))
}

fn mote(run: &Run, id: usize) -> &Mote<Probe> {
    run.model().mote(id - 1).unwrap()
}

/// Heard, collided and missed.
fn arrivals(run: &Run, id: usize) -> [u64; 3] {
    let counters = mote(run, id).counters();
    [counters.heard, counters.collided, counters.missed]
}

fn sender(milliseconds: u32, microseconds: u32) -> Probe {
    Probe::listening().sending(milliseconds, microseconds)
}

#[test]
fn a_frame_is_heard_at_193_metres_and_not_at_194() {
    assert!((radio_range() - 193.82).abs() < 0.005);
    let run = run([(0.0, sender(10, 0)), (193.0, Probe::listening()), (-194.0, Probe::listening())]);
    assert_eq!([1, 2, 3].map(|id| arrivals(&run, id)), [[0, 0, 0], [1, 0, 0], [0, 0, 0]]);
}

#[test]
fn height_counts_towards_the_distance() {
    let motes = [([0.0; 3], sender(10, 0)), ([111.0; 3], Probe::listening()), ([-112.0; 3], Probe::listening())];
    let place = |((at, probe), id)| (Position(at), Mote::new(id, probe, Settings::default()));
    let mut run = Simulation::new(Network::new(motes.into_iter().zip(1..).map(place)));
    run.run().unwrap();
    assert_eq!([2, 3].map(|id| arrivals(&run, id)[0]), [1, 0]);
}

#[test]
fn a_full_frame_is_on_the_air_for_1184_microseconds() {
    let run = run([(0.0, sender(10, 0)), (50.0, Probe::listening())]);
    // It goes on the air at 10,100 microseconds.
    assert_eq!(notes(mote(&run, 1), "sent"), ["11284 sent Ok(())"]);
    assert_eq!(notes(mote(&run, 2), "receive"), ["11284 receive 1"]);
    assert_eq!(full(BROADCAST).air_time(), Nanos::from_micros(1_184));
}

#[test]
fn a_frame_for_another_mote_is_snooped() {
    let to_two = Probe::listening().at(10, |system| system.send(full(2)));
    let run = run([(0.0, to_two), (50.0, Probe::listening()), (60.0, Probe::listening())]);
    assert_eq!(notes(mote(&run, 2), "")[1..], ["11284 receive 1"]);
    assert_eq!(notes(mote(&run, 3), "")[1..], ["11284 snoop 1"]);
}

#[test]
fn hidden_terminals_collide_between_them_and_nowhere_else() {
    for offset in [0, 1, 600, 1_183] {
        let (left, right) = ((-150.0, sender(10, 0)), (150.0, sender(10, offset)));
        let run = run([left, (0.0, Probe::listening()), right, (300.0, Probe::listening())]);
        assert_eq!([1, 2, 3, 4].map(|id| arrivals(&run, id)), [[0, 0, 0], [0, 2, 0], [0, 0, 0], [1, 0, 0]]);
        assert!(notes(mote(&run, 2), "receive").is_empty());
    }
}

#[test]
fn frames_back_to_back_do_not_collide() {
    let run = run([(-150.0, sender(10, 0)), (0.0, Probe::listening()), (150.0, sender(10, 1_184))]);
    assert_eq!(notes(mote(&run, 2), "receive"), ["11284 receive 1", "12468 receive 3"]);
}

#[test]
fn a_third_frame_that_overlaps_only_the_second_is_lost_too() {
    let late = sender(10, 2_000).sending(20, 0);
    let run = run([(-150.0, sender(10, 0)), (0.0, Probe::listening()), (150.0, sender(10, 1_000)), (-160.0, late)]);
    assert_eq!(arrivals(&run, 2), [1, 3, 0]);
    assert_eq!(notes(mote(&run, 2), "receive"), ["21284 receive 4"]);
}

#[test]
fn a_frame_whose_start_was_missed_still_spoils_the_next() {
    // The middle radio is on from 10,400 microseconds, in the middle of the first frame.
    let middle = Probe::default().at(9, System::start_radio);
    let run = run([(-150.0, sender(10, 0)), (0.0, middle), (150.0, sender(10, 800))]);
    assert_eq!(arrivals(&run, 2), [0, 1, 1]);
}

#[test]
fn sending_aborts_a_reception() {
    for offset in [0, 500] {
        let run = run([(0.0, sender(10, 0)), (50.0, sender(10, offset))]);
        assert_eq!([1, 2].map(|id| arrivals(&run, id)), [[0, 0, 1], [0, 0, 1]]);
        assert_eq!(mote(&run, 2).counters().sent.count(), 1);
    }
}

#[test]
fn a_sleeping_radio_misses_frames() {
    // At a fifth, the radio is awake from 1.4 to 26.4 ms, and then sleeps until 126.4.
    let frames = sender(30, 0).sending(126, 0).sending(140, 0);
    let run = line([(0.0, frames, Settings::default()), (50.0, Probe::listening(), duty_cycle(0.2))]);
    assert_eq!(arrivals(&run, 2), [1, 0, 2]);
    assert_eq!(notes(mote(&run, 2), "receive"), ["141284 receive 1"]);
}

#[test]
fn receiving_or_sending_restarts_the_awake_window() {
    let frames = || sender(20, 0).sending(45, 0).sending(72, 0);
    let run = line([(0.0, frames(), Settings::default()), (50.0, Probe::listening(), duty_cycle(0.2))]);
    assert_eq!(notes(mote(&run, 2), "receive"), ["21284 receive 1", "46284 receive 1"]);

    let run = line([(0.0, sender(80, 0), Settings::default()), (50.0, sender(60, 0), duty_cycle(0.2))]);
    assert_eq!([1, 2].map(|id| arrivals(&run, id)), [[1, 0, 0], [1, 0, 0]]);
}

#[test]
fn a_duty_cycle_of_nought_sends_and_never_hears() {
    let run = line([(0.0, sender(80, 0), Settings::default()), (50.0, sender(60, 0), duty_cycle(0.0))]);
    assert_eq!([1, 2].map(|id| arrivals(&run, id)), [[1, 0, 0], [0, 0, 1]]);
}

#[test]
fn every_send_is_answered() {
    let twice = |system: &mut System| (0..2).for_each(|_| system.send(full(BROADCAST)));
    let probe = Probe::listening().sending(1, 0).at(10, twice).at(11, System::stop_radio).sending(20, 0);
    let run = run([(0.0, probe)]);
    let expected = [
        "1100 sent Err(Off)",
        "1400 radio on",
        "10100 sent Err(Busy)",
        "11284 sent Ok(())",
        "12634 radio off",
        "20100 sent Err(Off)",
    ];
    assert_eq!(notes(mote(&run, 1), ""), expected);
    assert_eq!(mote(&run, 1).counters().refused, 3);
}

#[test]
fn energy_is_counted_by_mode() {
    let talker = sender(10, 0).at(500, System::stop_radio);
    let run = line([(0.0, talker, Settings::default()), (50.0, Probe::listening(), duty_cycle(0.2))]);
    let microseconds = |id, mode| (mote(&run, id).energy(run.now()).seconds(mode) * 1e6).round();
    let modes = [RadioMode::Off, RadioMode::Switching, RadioMode::Idle, RadioMode::Transmitting];
    assert_eq!(modes.map(|mode| microseconds(1, mode)), [498_700.0, 2_600.0, 497_516.0, 1_184.0]);
    // From 36,284 microseconds: seven whole cycles of 125 ms, and 88,716 of the next sleep.
    assert_eq!([RadioMode::Receiving, RadioMode::Asleep].map(|mode| microseconds(2, mode)), [1_184.0, 788_716.0]);
    let expected = 3.0 * (498_700.0 * 0.000_02 + 2_600.0 * 0.426 + 497_516.0 * 18.8 + 1_184.0 * 15.2) / 1e9;
    assert!((mote(&run, 1).energy(run.now()).total_joules() - expected).abs() < 1e-12);
}

#[test]
fn a_mote_joins_at_the_current_time_and_may_leave() {
    let mut run = run([(0.0, sender(1_500, 0).sending(2_500, 0))]);
    let newcomer = Mote::new(2, Probe::listening(), Settings::default());
    let index = run.edit(|network| Network::join(network, Position([50.0, 0.0, 0.0]), newcomer)).unwrap();
    run.run_until(Nanos::from_secs(2)).unwrap();
    let newcomer: Mote<Probe> = run.edit(|network| Network::leave(network, index)).unwrap().unwrap();
    assert_eq!(notes(&newcomer, ""), ["1001400 radio on", "1501284 receive 1"]);
    assert_eq!(newcomer.energy(run.now()).seconds(RadioMode::Off), 100e-6);
    run.run().unwrap();
    assert_eq!(run.model().motes().count(), 1);
}

#[test]
fn a_frame_involves_only_the_motes_in_range() {
    let events = |motes| {
        let probe = |id| if id == 1 { sender(10, 0) } else { Probe::listening() };
        let places = Grid::new(motes, 1).places();
        let mut run =
            Simulation::new(Network::new(places.map(|(id, at)| (at, Mote::new(id, probe(id), Settings::default())))));
        run.run_until(Nanos::from_millis(5)).unwrap();
        let mut count = 0;
        run.with_observer(|event: &devs_core::Event<'_, Nanos>| count += u32::from(event.time > Nanos::from_millis(5)))
            .run()
            .unwrap();
        count
    };
    assert!(events(4) > events(3));
    assert_eq!(events(1_000), events(4));
}

#[test]
fn a_grid_fills_rows_and_leaves_out_the_broadcast_address() {
    let places: Vec<_> = Grid::new(5, 2).places().map(|(id, Position([x, y, _]))| (id, x, y)).collect();
    assert_eq!(places, [(1, 0.0, 0.0), (2, 50.0, 0.0), (3, 100.0, 0.0), (4, 0.0, 30.0), (5, 50.0, 30.0)]);
    let ids: Vec<_> = Grid::new(65_535, 256).places().skip(65_533).map(|(id, _)| id).collect();
    assert_eq!(ids, [65_534, 65_536]);
}

/// Two motes `distance` apart ask to send at 10.1 ms, with carrier sense. A third listens between them.
fn contend(distance: f64, seed: u64) -> Run {
    let mut settings = Settings::default();
    (settings.carrier_sense, settings.seed) = (true, seed);
    line([
        (0.0, sender(10, 0), settings),
        (distance, sender(10, 0), settings),
        (distance / 2.0, Probe::listening(), settings),
    ])
}

#[test]
fn with_carrier_sense_senders_collide_only_within_the_turnaround_or_out_of_range() {
    // Two back-offs, uniform over 9,920 µs, are within w of each other with the chance 1 - (1 - w/9920)². That is
    // 3.83% for the turnaround of 192 µs, and 22.4% for the air time of 1,184 µs. The margins are 3 deviations.
    for (distance, expected) in [(100.0, 20..=57), (300.0, 184..=264)] {
        let outcomes: Vec<_> = (0..1_000).map(|seed| arrivals(&contend(distance, seed), 3)).collect();
        assert!(outcomes.iter().all(|outcome| [[2, 0, 0], [0, 2, 0]].contains(outcome)));
        let collisions = outcomes.iter().filter(|outcome| outcome[1] > 0).count();
        assert!(expected.contains(&collisions), "{collisions} at {distance} m");
    }
}

#[test]
fn the_first_back_off_is_from_320_to_10240_microseconds() {
    // From the handler to the end of the air time, there are also 50 + 192 + 1,184 µs.
    let back_off = |seed| mote(&contend(300.0, seed), 1).counters().sent.longest().as_nanos() / 1_000 - 1_426;
    let back_offs: Vec<_> = (0..200).map(back_off).collect();
    assert!((320..700).contains(back_offs.iter().min().unwrap()), "{back_offs:?}");
    assert!((9_860..10_240).contains(back_offs.iter().max().unwrap()), "{back_offs:?}");
}
