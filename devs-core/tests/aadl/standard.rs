//! `execution = standard`. Every expected time is worked out by hand from the model.

use std::time::Duration;

use devs_core::executive::{Figures, Times};
use devs_core::prelude::*;

use crate::outputs;

devs_core::aadl!("tests/aadl/models/timing.aadl", root = "Policies.i", execution = standard, time = Nanos);
devs_core::aadl!("tests/aadl/models/timing.aadl", root = "Flows.i", execution = standard);
devs_core::aadl!("tests/aadl/models/timing.aadl", root = "Protocols.i", execution = standard);
devs_core::aadl!("tests/aadl/models/timing.aadl", root = "Modal.i", execution = standard);
devs_core::aadl!("tests/aadl/models/timing.aadl", root = "Shifts.i", execution = standard);
devs_core::aadl!("tests/aadl/models/behavior.aadl", root = "Counting.i", execution = standard);
devs_core::aadl!("tests/aadl/models/behavior.aadl", root = "Join", execution = standard);
devs_core::aadl!("tests/aadl/models/behavior.aadl", root = "Drain", execution = standard);
devs_core::aadl!("tests/aadl/models/behavior.aadl", root = "Mixed.i", execution = standard, bind("Doubler" = Doubler));

fn ms(millis: u64) -> Option<Duration> {
    Some(Duration::from_millis(millis))
}

fn policies(model: Policies, millis: i64) -> Figures {
    let mut simulation = Simulation::new(model);
    simulation.run_until(Nanos::from_millis(millis)).unwrap();
    simulation.model().executive.figures(simulation.now())
}

/// The times of the messages on one port.
fn times(lines: &[String], port: &str) -> Vec<f64> {
    let words = lines.iter().map(|line| line.split(' ').collect::<Vec<_>>());
    words.filter(|words| words[1] == port).map(|words| words[0].parse().unwrap()).collect()
}

#[test]
fn each_processor_schedules_by_its_own_protocol() {
    let figures = policies(Policies::default().with_times(Times::Longest), 35);
    let pair = |number: usize| {
        ["a", "b"]
            .map(|name| figures.task(&format!("pairs[{number}].{name}")).unwrap())
            .map(|it| (it.worst_response, it.missed))
    };
    assert_eq!(pair(1), [(ms(2), 0), (ms(8), 1)]);
    assert_eq!(pair(2), [(ms(4), 0), (ms(6), 0)]);
    // With `b` first, the jobs of `a` from 0, 5, 10, 15, 20, 25 and 30 end at 6, 12, 14, 20, 26, 28 and 34.
    assert_eq!(pair(3), [(ms(7), 3), (ms(4), 0)]);
    assert_eq!(pair(4), pair(3));
    // The job of `a` from 15 waits for that of `b` from 14, until 18.
    assert_eq!(pair(5), [(ms(5), 0), (ms(6), 0)]);
    for processor in &figures.processors {
        assert!((processor.utilization - 34.0 / 35.0).abs() < 1e-12, "{figures}");
    }
}

#[test]
fn execution_times_come_of_the_seed_or_of_an_end_of_their_range() {
    let load = |model| policies(model, 3500).processor("edf").unwrap().utilization;
    assert!((load(Policies::default().with_times(Times::Shortest)) - (1.0 / 5.0 + 4.0 / 7.0)).abs() < 1e-12);
    let [first, again, other] = [1, 1, 2].map(|seed| load(Policies::new(seed)));
    assert!(first == again && first != other);
    // The mean of 700 uniform draws adds a standard deviation of 0.0022 to the load.
    assert!((first - (1.5 / 5.0 + 4.0 / 7.0)).abs() < 0.009, "{first}");
}

#[test]
fn the_schedule_shows_as_states() {
    let mut simulation = Simulation::new(Policies::default().with_times(Times::Longest));
    let mut state = |micros| {
        simulation.run_until(Nanos::from_micros(micros)).unwrap();
        simulation.status("schedule.pairs_1_b").unwrap().state().unwrap().to_owned()
    };
    assert_eq!([500, 2500, 5500, 7500, 20_500].map(&mut state), ["Ready", "Running", "Ready", "Running", "Idle"]);
    // `b` at 7 under rate-monotonic order, and `a` at 5 and 10 on each of two processors.
    assert_eq!(simulation.watched("executive.missed_deadlines"), Some(5.0));
}

#[test]
fn a_flow_takes_the_time_of_its_connections_and_its_sampling() {
    let latencies = |times| {
        let mut simulation = Simulation::new(Flows::default().with_times(times));
        simulation.run_until(0.1).unwrap();
        let figures = simulation.model().figures(0.1);
        move |name: &str| figures.flow(name).map(|it| (it.least, it.worst, it.samples, it.late)).unwrap()
    };
    let flow = latencies(Times::Shortest);
    assert_eq!(flow("sampled.f"), (ms(12), ms(12), 9, 0));
    assert_eq!(flow("immediate.f"), (ms(4), ms(4), 10, 0));
    assert_eq!(flow("slow.f"), (ms(7), ms(7), 10, 0));
    assert_eq!(flow("delayed.f"), (ms(17), ms(17), 9, 9));
    // The reading arrives at 3 or at 5, for a thread that samples at 4.
    assert_eq!(flow("whole"), (ms(9), ms(9), 10, 0));
    assert_eq!(latencies(Times::Longest)("whole"), (ms(19), ms(19), 9, 9));
}

#[test]
fn each_protocol_dispatches_at_its_own_times() {
    let mut simulation = Simulation::new(Protocols::default());
    for time in [2.0, 3.0, 3.5] {
        simulation.schedule(time, |inputs| inputs.kick.send(())).unwrap();
    }
    let lines = outputs(&mut simulation, 12.0);
    assert_eq!(times(&lines, "sporadic"), [2.0, 6.0, 10.0]);
    assert_eq!(times(&lines, "aperiodic"), [2.0, 3.0, 3.5]);
    assert_eq!(times(&lines, "timed"), [2.0, 3.0, 3.5, 7.5, 11.5]);
    assert_eq!(times(&lines, "hybrid"), [1.0, 2.0, 3.0, 3.5, 5.0, 9.0]);
}

#[test]
fn modes_switch_threads_connections_and_property_values() {
    let mut simulation = Simulation::new(Modal::default());
    for time in [2.25, 7.0] {
        simulation.schedule(time, |inputs| inputs.flip.send(())).unwrap();
    }
    let mut lines = outputs(&mut simulation, 5.0);
    assert_eq!(simulation.model().executive.mode("Modal.i"), Some("night"));
    assert_eq!(simulation.status("schedule.modal_i_mode").unwrap().state(), Some("Night"));
    lines.extend(outputs(&mut simulation, 9.0));
    assert_eq!(times(&lines, "pulse"), [0.0, 1.0, 2.0, 2.25, 5.25, 7.0, 8.0, 9.0]);
    assert_eq!(times(&lines, "spare"), [2.75, 4.75, 6.75]);
    assert_eq!(times(&lines, "gated"), [0.0, 2.0, 8.0]);
}

#[test]
fn an_annex_sends_between_its_computations_and_halts_in_a_final_state() {
    let mut simulation = Simulation::new(Counting::default());
    let expected =
        ["0.25 count 1.0", "0.375 square 1", "1.25 count 2.0", "1.5 square 4", "2.25 count 3.0", "2.625 square 9"];
    assert_eq!(outputs(&mut simulation, 10.0), expected);
    assert_eq!((simulation.model().t.n, simulation.next_time()), (3, INF));
}

#[test]
fn dispatch_conditions_wait_for_all_their_ports_or_time_out() {
    let mut simulation = Simulation::new(Join::default());
    simulation.schedule(1.0, |inputs| inputs.a.send(1)).unwrap();
    simulation.schedule(2.0, |inputs| inputs.b.send(20)).unwrap();
    simulation.schedule(6.0, |inputs| inputs.reset.send(())).unwrap();
    assert_eq!(outputs(&mut simulation, 10.0), ["2 sum 121", "5 sum -1", "9 sum 7"]);
}

#[test]
fn event_ports_queue_and_data_ports_are_sampled() {
    let mut simulation = Simulation::new(Drain::default());
    let burst = |inputs: &mut DrainInputs| {
        inputs.oldest.extend([1, 2, 3]);
        inputs.newest.extend([11, 12, 13]);
        inputs.level.extend([21, 22]);
    };
    simulation.schedule(1.0, burst).unwrap();
    let expected = ["1 got 2", "1 got 3", "1 got 11", "1 got 22", "2 got 12", "2 got -22", "3 got -22"];
    assert_eq!(outputs(&mut simulation, 3.0), expected);
    assert_eq!(simulation.model().executive.figures(3.0).tasks[0].dropped, 2);
    simulation.schedule(3.5, |inputs| inputs.strict.extend([(), ()])).unwrap();
    let error = simulation.run_until(4.0).unwrap_err().to_string();
    assert!(error.contains("the queue of `Drain.strict` overflows"), "{error}");
}

#[atomic(states(Idle = INF, Send = 0), in(input: i64, dispatch), out(output: i64))]
#[derive(Default)]
pub struct Doubler(i64);

#[behavior]
impl Doubler {
    #[external(Idle, dispatch => Send)]
    fn run();

    #[external(Idle, input => Idle)]
    fn read(&mut self, input: i64) {
        self.0 = input;
    }

    #[output(Send => output)]
    fn send(&self) -> i64 {
        2 * self.0
    }

    #[internal(Send => Idle)]
    fn rest();
}

#[test]
fn a_devs_annex_and_a_rust_model_are_dispatched_as_threads() {
    let expected = ["0.25 output 2", "1.25 output 4", "2.25 output 6"];
    assert_eq!(outputs(&mut Simulation::new(Mixed::default()), 3.0), expected);
}

#[test]
fn a_thread_that_a_mode_leaves_out_loses_its_events() {
    let mut simulation = Simulation::new(Shifts::default());
    simulation.schedule(1.0, |inputs| inputs.kick.extend([(), ()])).unwrap();
    for time in [2.0, 3.0] {
        simulation.schedule(time, |inputs| inputs.flip.send(())).unwrap();
    }
    simulation.schedule(9.0, |inputs| inputs.kick.send(())).unwrap();
    assert_eq!(times(&outputs(&mut simulation, 20.0), "done"), [1.0, 9.0]);
}

/// The samples were saved at 1.3 s, 5 s and 0.052 s of the runs above.
#[test]
#[cfg(feature = "snapshot")]
fn runs_go_on_from_stored_snapshots() {
    use devs_core::snapshot::read;

    let mut counting = read::<Counting>(&include_bytes!("samples/counting-1.snapshot")[..]).unwrap();
    assert_eq!(outputs(&mut counting, 10.0), ["1.5 square 4", "2.25 count 3.0", "2.625 square 9"]);
    let mut modal = read::<Modal>(&include_bytes!("samples/modal-1.snapshot")[..]).unwrap();
    assert_eq!(times(&outputs(&mut modal, 9.0), "pulse"), [5.25, 7.0, 8.0, 9.0]);
    let mut flows = read::<Flows>(&include_bytes!("samples/flows-1.snapshot")[..]).unwrap();
    flows.run_until(0.1).unwrap();
    let figures = flows.model().figures(0.1);
    assert_eq!(figures.flow("delayed.f").map(|it| (it.worst, it.samples, it.late)), Some((ms(17), 9, 9)));
}
