//! The processor, the timers, the sensor and the serial port of one mote.

use devs_core::prelude::*;
use wsn::{Mote, MoteInputs, Packet, Payload, SensorSource, Settings, System};

use crate::probe::{Probe, full, notes};

/// A time in milliseconds, and what to send then.
type Input = (i64, fn(&mut MoteInputs));

/// A mote after one second.
fn fed(probe: Probe, settings: Settings, inputs: &[Input]) -> Mote<Probe> {
    let mut simulation = Simulation::new(Mote::new(1, probe, settings));
    for &(milliseconds, send) in inputs {
        simulation.schedule(Nanos::from_millis(milliseconds), send).unwrap();
    }
    simulation.run_until(Nanos::from_secs(1)).unwrap();
    simulation.into_parts().0
}

fn alone(probe: Probe) -> Vec<String> {
    notes(&fed(probe, Settings::default(), &[]), "")
}

fn sensing(source: SensorSource, seed: u64) -> Settings {
    let mut settings = Settings::default();
    (settings.sensor, settings.seed) = (source, seed);
    settings
}

#[test]
fn handlers_run_one_at_a_time_and_take_their_cost() {
    let probe = Probe::default().at(0, |system| system.start_one_shot(1, 11)).at(10, |system| {
        [4, 5, 4].into_iter().for_each(|task| system.post(task));
        system.spend(3_000);
    });
    assert_eq!(alone(probe), ["13100 task 4", "13150 task 5", "13200 timer 1"]);
}

#[test]
fn a_periodic_timer_does_not_drift_when_the_processor_is_late() {
    let probe = Probe::default().at(0, |system| system.start_periodic(1, 300)).at(299, |system| system.spend(5_000));
    assert_eq!(alone(probe), ["304100 timer 1", "600100 timer 1", "900100 timer 1"]);
}

#[test]
fn timers_are_restarted_and_stopped_one_by_one() {
    let probe = Probe::default()
        .at(0, |system| (1..=3).for_each(|timer| system.start_one_shot(timer, 100)))
        .at(50, |system| system.start_one_shot(1, 100))
        .at(60, |system| system.stop_timer(2));
    assert_eq!(alone(probe), ["100100 timer 3", "150100 timer 1"]);
}

#[test]
fn a_stopped_timer_does_not_fire_even_if_it_was_due() {
    // The timer is due during the handler that stops it, or at the very instant that the handler ends.
    for microseconds in [2_000, 1_000] {
        let probe = Probe::default().at(0, |system| system.start_one_shot(1, 11)).at(10, move |system| {
            system.spend(microseconds);
            system.stop_timer(1);
        });
        assert_eq!(alone(probe), [""; 0]);
    }
}

#[test]
fn a_reading_takes_10_milliseconds_and_other_input_does_not_restart_it() {
    let probe = Probe::default().at(0, System::read).at(5, System::read).at(100, System::read).at(200, System::read);
    let feed: [Input; 1] = [(7, |inputs| inputs.feed.send(9))];
    let mote = fed(probe, sensing(SensorSource::Feed, 0), &feed);
    assert_eq!(notes(&mote, ""), ["10100 read 0", "110100 read 9", "210100 read 9"]);
}

#[test]
fn readings_vary_around_a_value_or_at_random_and_follow_the_seed() {
    let values = |source, seed| -> Vec<u16> {
        let probe = (0..40).fold(Probe::default(), |probe, n| probe.at(20 * n, System::read));
        let notes = notes(&fed(probe, sensing(source, seed), &[]), "read");
        notes.iter().map(|note| note.rsplit(' ').next().unwrap().parse().unwrap()).collect()
    };
    let around = values(SensorSource::Around(100), 0);
    assert!(around.iter().all(|value| (95..=105).contains(value)));
    assert!(around.iter().any(|&value| value < 100) && around.iter().any(|&value| value > 100));
    assert!(values(SensorSource::Around(u16::MAX), 0).iter().all(|&value| value >= u16::MAX - 5));
    assert_eq!(values(SensorSource::Random, 1), values(SensorSource::Random, 1));
    assert_ne!(values(SensorSource::Random, 1), values(SensorSource::Random, 2));
}

#[test]
fn the_serial_port_takes_its_time_both_ways_at_once() {
    let send = |system: &mut System| system.serial_send(full(1));
    let probe =
        Probe::default().at(0, send).at(1, System::start_serial).at(20, send).at(21, send).at(50, System::stop_serial);
    let early = |inputs: &mut MoteInputs| inputs.serial.send(full(1));
    let two = |inputs: &mut MoteInputs| {
        (2..4).for_each(|kind| inputs.serial.send(Packet::new(1, kind, Payload::new([0; 28]))))
    };
    let mote = fed(probe, Settings::default(), &[(1, early), (10, two), (60, early)]);
    // 36 bytes of 10 bits at 57,600 baud take 6,250 microseconds.
    let expected = [
        "100 serial sent Err(Off)",
        "2100 serial on",
        "16250 serial receive 2",
        "21100 serial sent Err(Busy)",
        "22500 serial receive 3",
        "26350 serial sent Ok(())",
        "51100 serial off",
    ];
    assert_eq!(notes(&mote, ""), expected);
    assert_eq!(mote.counters().dropped, 2);
}

#[test]
fn a_busy_processor_keeps_a_bounded_backlog_and_counts_the_rest() {
    let probe = Probe::default().at(0, System::start_serial).at(5, |system| system.spend(900_000));
    let flood = |inputs: &mut MoteInputs| (0..100).for_each(|_| inputs.serial.send(full(1)));
    let mote = fed(probe, Settings::default(), &[(10, flood)]);
    assert_eq!((notes(&mote, "serial receive").len(), mote.counters().dropped), (64, 36));
}

#[test]
fn a_payload_has_at_most_28_bytes() {
    assert_eq!(*Payload::try_from(&[1; 28][..]).unwrap(), [1; 28]);
    assert_eq!(
        Payload::try_from(&[1; 29][..]).unwrap_err().to_string(),
        "a payload of 29 bytes is over the limit of 28"
    );
}
