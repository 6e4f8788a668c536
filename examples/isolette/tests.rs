//! A test for each requirement on the regulator interface, and tests of the closed loop.

use devs_core::Ports;
use devs_core::prelude::*;

use crate::*;

/// Sends input to the interface at 1, 2, 3 and so on, and gives all that it says in answer to the last.
fn answer(inputs: &[&dyn Fn(&mut RegulatorInterfaceInputs)]) -> RegulatorInterfaceOutputs {
    let mut simulation = Simulation::new(RegulatorInterface::default());
    let mut answer = RegulatorInterfaceOutputs::default();
    simulation.run_until(0.0).unwrap();
    for send in inputs {
        let time = simulation.now() + 1.0;
        simulation.schedule(time, send).unwrap();
        answer.clear();
        simulation.run_until_with(time, |_, outputs| answer.append(outputs)).unwrap();
    }
    answer
}

fn mode(mode: RegulatorMode) -> impl Fn(&mut RegulatorInterfaceInputs) {
    move |inputs| inputs.regulator_mode.send(mode)
}

fn reading(degrees: f64) -> impl Fn(&mut RegulatorInterfaceInputs) {
    move |inputs| inputs.reading.send(Reading { degrees: Degrees::new(degrees), validity: Validity::Valid })
}

fn setting(degrees: i64, validity: Validity) -> Setting {
    Setting { degrees: WholeDegrees::new(degrees), validity }
}

fn lower(degrees: i64, validity: Validity) -> impl Fn(&mut RegulatorInterfaceInputs) {
    move |inputs| inputs.lower.send(setting(degrees, validity))
}

fn upper(degrees: i64, validity: Validity) -> impl Fn(&mut RegulatorInterfaceInputs) {
    move |inputs| inputs.upper.send(setting(degrees, validity))
}

fn all<T: Copy, const N: usize>(bag: &Bag<T, N>) -> Vec<T> {
    bag.iter().copied().collect()
}

#[test]
fn req_mri_1_init_mode_gives_status_init() {
    let answer = answer(&[&mode(RegulatorMode::Normal), &mode(RegulatorMode::Init)]);
    assert_eq!(all(&answer.status), [RegulatorStatus::Init]);
}

#[test]
fn req_mri_2_normal_mode_gives_status_on() {
    assert_eq!(all(&answer(&[&mode(RegulatorMode::Normal)]).status), [RegulatorStatus::On]);
}

#[test]
fn req_mri_3_failed_mode_gives_status_failed() {
    assert_eq!(all(&answer(&[&mode(RegulatorMode::Failed)]).status), [RegulatorStatus::Failed]);
}

#[test]
fn req_mri_4_normal_mode_displays_the_nearest_whole_degree() {
    for (degrees, shown) in [(97.49, 97), (97.5, 98), (98.0, 98), (104.9, 105)] {
        let answer = answer(&[&mode(RegulatorMode::Normal), &reading(degrees)]);
        assert_eq!(all(&answer.display), [WholeDegrees::new(shown)]);
        assert!(answer.display_unspecified.is_empty());
    }
}

#[test]
fn req_mri_5_other_modes_leave_the_display_unspecified() {
    for other in [RegulatorMode::Init, RegulatorMode::Failed] {
        let answer = answer(&[&mode(RegulatorMode::Normal), &mode(other), &reading(98.0)]);
        assert_eq!((answer.display.len(), answer.display_unspecified.len()), (0, 1));
    }
}

#[test]
fn req_mri_6_either_invalid_setting_is_a_failure() {
    use Validity::{Invalid, Valid};
    for (low, high) in [(Invalid, Valid), (Valid, Invalid), (Invalid, Invalid)] {
        assert_eq!(all(&answer(&[&lower(97, low), &upper(99, high)]).failure), [true]);
        assert_eq!(all(&answer(&[&upper(99, high), &lower(97, low)]).failure), [true]);
    }
}

#[test]
fn req_mri_7_two_valid_settings_are_no_failure() {
    let answer = answer(&[&lower(97, Validity::Invalid), &upper(99, Validity::Valid), &lower(97, Validity::Valid)]);
    assert_eq!(all(&answer.failure), [false]);
}

#[test]
fn req_mri_8_without_failure_the_settings_are_the_desired_range() {
    let answer = answer(&[&lower(98, Validity::Valid), &upper(100, Validity::Valid)]);
    assert_eq!(all(&answer.desired), [DesiredRange { lower: WholeDegrees::new(98), upper: WholeDegrees::new(100) }]);
    assert!(answer.desired_unspecified.is_empty());
}

#[test]
fn req_mri_9_with_failure_the_desired_range_is_unspecified() {
    let answer = answer(&[&upper(100, Validity::Invalid)]);
    assert_eq!((answer.desired.len(), answer.desired_unspecified.len()), (0, 1));
}

/// The least and the greatest temperature that is read between two times.
fn extremes(simulation: &mut Simulation<Isolette>, from: f64, to: f64) -> (f64, f64) {
    simulation.run_until(from).unwrap();
    let mut readings = Vec::new();
    simulation.run_until_with(to, |_, out| readings.extend(out.temperature.iter().map(|it| it.get()))).unwrap();
    readings.sort_by(f64::total_cmp);
    (readings[0], readings[readings.len() - 1])
}

#[test]
fn the_loop_holds_the_air_in_range_and_follows_new_settings() {
    let mut simulation = Simulation::new(Isolette::default());
    let (least, greatest) = extremes(&mut simulation, 200.0, 3600.0);
    assert!(97.0 <= least && greatest <= 99.0, "{least} to {greatest}");

    simulation.schedule(3601.0, |inputs| inputs.upper.send(setting(100, Validity::Valid))).unwrap();
    simulation.schedule(3601.0, |inputs| inputs.lower.send(setting(98, Validity::Valid))).unwrap();
    let (least, greatest) = extremes(&mut simulation, 3700.0, 7200.0);
    assert!(98.0 <= least && greatest <= 100.0, "{least} to {greatest}");
}

#[test]
fn an_invalid_setting_switches_the_heat_off_for_good() {
    let mut simulation = Simulation::new(Isolette::default());
    simulation.schedule(62.0, |inputs| inputs.lower.send(setting(97, Validity::Invalid))).unwrap();
    let (mut switches, mut status) = (Vec::new(), None);
    let watch = |at: f64, out: &mut IsoletteOutputs| {
        switches.extend(out.heating.iter().map(|&on| (at, on)));
        status = out.status.last().copied().or(status);
    };
    simulation.run_until_with(1000.0, watch).unwrap();
    assert_eq!(switches, [(5.0, true), (62.0, false)]);
    assert_eq!(status, Some(RegulatorStatus::Failed));
}
