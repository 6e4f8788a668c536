//! A model of equations is a model like any other.

use crate::*;
use devs_core::snapshot;

#[test]
fn input_takes_effect_from_the_values_at_its_time() {
    for value in both([0.0]) {
        let mut sim = Simulation::new(scalar(tight(value), |_, x, gain| gain - x, |_, _, _| {}));
        let mut expected = 0.0;
        for n in 0..500 {
            let gain = f64::from(n % 7);
            sim.schedule(f64::from(n) * 0.013, move |input| input.gain.send(gain)).unwrap();
            expected = gain + (expected - gain) * (-0.013f64).exp();
        }
        sim.run_until(6.5).unwrap();
        assert_close(&sim.model().value.at(6.5), &[expected], 1e-8);
    }
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Court { balls: [Ball<f64>; 2] }
    in(kick: f64);
    out(impact: f64);
    for i in 0..2 {
        self.kick -> balls[i].kick;
        balls[i].impact -> self.impact;
    }
}

fn court() -> Simulation<Court> {
    let mut sim = Simulation::new(Court { balls: both([1.0, 0.0]).map(|motion| Ball { drag: 0.1, ..ball(motion) }) });
    sim.schedule(1.3, |input| input.kick.send(4.0)).unwrap();
    sim
}

fn copy<M: Model + Serialize + serde::de::DeserializeOwned>(sim: &Simulation<M>) -> Simulation<M>
where
    M::Inputs: Serialize + serde::de::DeserializeOwned,
{
    let mut bytes = Vec::new();
    snapshot::write(sim, &mut bytes).unwrap();
    snapshot::read(&bytes[..]).unwrap()
}

#[test]
fn a_run_that_is_cut_cloned_and_saved_is_the_same_bit_for_bit() {
    let (mut whole, mut cut) = (court(), court());
    let (expected, mut found) = (times(&mut whole, 3.0), Vec::new());
    for n in 1..=300 {
        found.extend(times(&mut cut, f64::from(n) / 100.0));
        cut = if n % 2 == 0 { copy(&cut) } else { cut.clone() };
    }
    assert!(expected.len() > 6);
    assert_eq!(found, expected);
    for (cut, whole) in cut.model().balls.iter().zip(&whole.model().balls) {
        assert_eq!(cut.motion.at(3.0), whole.motion.at(3.0));
    }
}

/// Has every kind of condition, named by an enum.
#[atomic(states(Heating = 40.0, Cooling = INF), in(noise), out(event: Sign), time_in_state)]
#[derive(Clone, Serialize, Deserialize)]
struct Oven {
    degrees: Solver<[f64; 1]>,
    /// The time in the state, and the time elapsed, at the deadline.
    timed: Option<(f64, f64)>,
    ended_at: Option<f64>,
}

#[derive(Clone, Copy, Debug, Hash, PartialEq)]
enum Sign {
    Warm,
    Cold,
    Moved,
    Sample,
}

impl Equations for Oven {
    solver!(degrees: [f64; 1]);
    type Event = Sign;

    fn derivatives(&self, at: &Moment<Self>, _: &[f64; 1]) -> [f64; 1] {
        [if at.state() == OvenState::Heating { 2.0 } else { -1.0 }]
    }

    fn conditions(&self, at: &Moment<Self>, &[degrees]: &[f64; 1], when: &mut Conditions<Self>) {
        match at.state() {
            OvenState::Heating => when.rises(Sign::Warm, degrees - 50.0),
            OvenState::Cooling => when.falls(Sign::Cold, degrees - 50.0),
        }
        when.moves(Sign::Moved, degrees, 35.0);
        when.every(Sign::Sample, 30.0);
    }

    fn event_output(&self, _: Context<Self>, event: Sign, _: &[f64; 1], out: &mut OvenOutputs) {
        out.event.send(event);
    }

    fn on_deadline(&mut self, cx: Context<Self>, _: &mut [f64; 1]) -> Next<Self> {
        self.timed = Some((cx.time_in_state(), cx.elapsed()));
        Next::enter(OvenState::Cooling)
    }

    fn on_end(&mut self, _: Context<Self>, &[degrees]: &[f64; 1]) {
        self.ended_at = Some(degrees);
    }
}

fn oven(degrees: Solver<[f64; 1]>) -> Oven {
    Oven { degrees, timed: None, ended_at: None }
}

/// From the time 20 on, for an oven that starts at zero.
fn assert_oven(mut sim: Simulation<impl Model<Time = f64, Outputs = OvenOutputs>>) {
    let mut seen = (Vec::new(), Vec::new());
    sim.run_until_with(80.0, |time, out| seen.extend(out.event.drain().map(|event| (time, event)))).unwrap();
    assert_eq!(seen.1, [Sign::Warm, Sign::Sample, Sign::Moved, Sign::Sample, Sign::Cold]);
    assert_close(&seen.0, &[25.0, 30.0, 35.0, 60.0, 70.0], 1e-12);
}

#[test]
fn states_deadlines_and_the_context_mean_what_they_always_do() {
    let mut sim = Simulation::new(oven(Solver::new([0.0])));
    sim.schedule(37.0, |input| input.noise.send(())).unwrap();
    sim.run_until(20.0).unwrap();
    assert_oven(sim.clone());
    sim.run_until(41.0).unwrap();
    assert_eq!(sim.model().timed, Some((40.0, 3.0)));
}

#[test]
fn it_runs_as_classic_devs() {
    let mut sim = Simulation::new(Classic(oven(Solver::new([0.0]))));
    sim.run_until(20.0).unwrap();
    assert_oven(sim);
}

/// The sample is an oven with the stiff method, at the time 20.
#[test]
fn the_first_format_resumes() {
    assert_oven(snapshot::read::<Oven>(&include_bytes!("version-1.snapshot")[..]).unwrap());
}

#[test]
fn the_values_move_only_during_a_lifetime() {
    let mut sim = Simulation::new(Lifetime::new(oven(Solver::new([0.0])), 10.0, 22.0));
    sim.run_until(5.0).unwrap();
    sim.edit(|oven| oven.timed = None).unwrap();
    sim.run_until(99.0).unwrap();
    assert_close(&[sim.model().ended_at.unwrap(), sim.model().degrees.at(99.0)[0]], &[24.0, 24.0], 1e-13);
}

#[test]
fn an_edit_takes_effect_at_once() {
    let mut sim = Simulation::new(scalar(Solver::new([0.0]), |_, _, gain| gain, |_, x, when| when.rises(0, x - 10.0)));
    sim.run_until(6.0).unwrap();
    sim.edit(|model| model.gain = 4.0).unwrap();
    assert_close(&times(&mut sim, 8.0), &[7.0], 1e-13);
    sim.edit(|model| model.value = Solver::stiff([2.0])).unwrap();
    assert_close(&times(&mut sim, 20.0), &[10.0], 1e-13);
}

#[test]
fn an_edit_reaches_a_member_and_may_make_a_condition_jump() {
    let mut sim = court();
    sim.run_until(0.2).unwrap();
    sim.edit(|court| court.balls.edit(1, |ball| ball.floor = 0.9)).unwrap();
    assert_eq!(times(&mut sim, 0.21), [0.2]);
}

#[test]
fn a_transition_may_put_in_a_new_solver() {
    let model = scalar(Solver::new([0.0]), |_, _, _| 1.0, |_, x, when| when.rises(0, x - 2.0));
    let mut sim = Simulation::new(Scalar { react: |model, _, _| model.value = Solver::stiff([1.0]), ..model });
    assert_close(&times(&mut sim, 4.5), &[2.0, 3.0, 4.0], 1e-13);
}

#[test]
fn values_at_rest_cost_nothing_and_let_a_run_end() {
    let mut sim = Simulation::new(cases::VanDerPol { motion: Solver::new([0.0, 0.0]), mu: 1.0 });
    assert_eq!(sim.next_time(), INF);
    sim.run().unwrap();
    assert_eq!(sim.model().motion.steps(), 0);
}

#[test]
fn a_system_of_fixed_size_does_not_allocate() {
    let mut court = court();
    let mut buck = Simulation::new(cases::Buck::<f64>::new(Solver::stiff([0.0, 0.0])));
    let mut oven = Simulation::new(oven(Solver::new([0.0])));
    let counted = allocation_counter::measure(|| {
        court.run_until(3.0).unwrap();
        buck.run_until(0.001).unwrap();
        oven.run_until(200.0).unwrap();
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn lines_between_the_watched_values_stay_near_the_curve() {
    let mut sim = Simulation::new(ball::<f64>(Solver::new([1.0, 0.0])));
    let mut points = vec![(0.0, [1.0, 0.0])];
    while sim.next_time() < 1.0 {
        sim.run_until(sim.next_time()).unwrap();
        points.push((sim.now(), sim.model().motion.latest()));
    }
    let impact = (2.0 / 9.81f64).sqrt();
    for pair in points.windows(2).filter(|pair| pair[1].0 - pair[0].0 > 1e-12) {
        let time = pair[0].0.midpoint(pair[1].0);
        let (since, lift) = (time - impact, 0.7 * 9.81 * impact);
        let exact = if since < 0.0 {
            [1.0 - 4.905 * time * time, -9.81 * time]
        } else {
            [(lift - 4.905 * since) * since, lift - 9.81 * since]
        };
        assert!((0..2).all(|i| (pair[0].1[i].midpoint(pair[1].1[i]) - exact[i]).abs() < 0.003), "at {time}");
    }
    assert!(Ball::<f64>::DESCRIPTION.is_continuous && points.len() < 150, "{}", points.len());
}
