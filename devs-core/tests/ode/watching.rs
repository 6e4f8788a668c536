//! Tools see a watched value as it is at their time, and not as it was at the solver's last step.

use crate::*;
use devs_core::{Detail, Event, EventKind, Observer};

/// Drains by `1 + leak * level` a second, and is back at 100 when it is empty or gets `fill`.
#[atomic(states(Open = INF), in(fill), time = T, watch(level = self.level.latest()[0], fills))]
struct Silo<T: Time> {
    level: Solver<[f64; 1]>,
    leak: f64,
    fills: u32,
    time: std::marker::PhantomData<T>,
}

impl<T: Time> Equations for Silo<T> {
    solver!(level: [f64; 1]);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, &[level]: &[f64; 1]) -> [f64; 1] {
        [-1.0 - self.leak * level]
    }

    fn conditions(&self, _: &Moment<Self>, &[level]: &[f64; 1], when: &mut Conditions<Self>) {
        when.falls((), level);
    }

    fn on_event(&mut self, _: Context<Self>, (): (), level: &mut [f64; 1]) -> Next<Self> {
        *level = [100.0];
        Next::resume()
    }

    fn on_input(&mut self, _: Context<Self>, _: &mut Self::Inputs, level: &mut [f64; 1]) -> Next<Self> {
        (*level, self.fills) = ([100.0], self.fills + 1);
        Next::resume()
    }
}

fn silo<T: Time>(leak: f64) -> Silo<T> {
    Silo { level: Solver::new([100.0]), leak, fills: 0, time: std::marker::PhantomData }
}

coupled! {
    struct Farm { silo: Silo<Nanos> }
    time = Nanos;
    watch(room = 100.0 - self.silo.level.latest()[0]);
}

#[test]
fn between_steps_a_value_is_that_of_the_present_also_in_the_model_above() {
    let mut sim = Simulation::new(Farm { silo: silo(0.0) });
    sim.run_until(Nanos::from_millis(70_000)).unwrap();
    let mut all = Vec::new();
    sim.for_each_watched(|_, _, value| all.push(value));
    assert_close(&all, &[70.0, 30.0, 0.0], 1e-12);
    assert_close(&[sim.watched("silo.level").unwrap(), sim.watched("room").unwrap()], &[30.0, 70.0], 1e-12);
}

#[test]
#[cfg(feature = "cli")]
fn a_measure_reads_the_value_at_the_end_of_the_run() {
    let read = std::sync::OnceLock::new();
    let program = devs_core::cli::Program::new(|_| Farm { silo: silo(0.0) })
        .measure("level", |farm, _| *read.get_or_init(|| farm.silo.level.latest()[0]));
    let matches = program.command().get_matches_from(["farm", "--until", "70", "--quiet"]);
    assert_eq!(program.run_matches(&matches), std::process::ExitCode::SUCCESS);
    assert_close(&[*read.get().unwrap()], &[30.0], 1e-12);
}

/// The values that are told at time 70.
struct Log(Vec<String>);

impl Observer for Log {
    fn observe(&mut self, event: &Event<'_>) {
        if let (70.0, EventKind::Value { name, value, .. }) = (event.time, event.kind) {
            self.0.push(format!("{name} {value:.6}"));
        }
    }

    fn wants(&self, detail: Detail) -> bool {
        detail == Detail::Values
    }
}

#[test]
fn an_observer_hears_of_both_ends_of_a_jump() {
    let mut sim = Simulation::new(silo::<f64>(0.0)).with_observer(Log(Vec::new()));
    sim.schedule(70.0, |input| input.fill.send(())).unwrap();
    sim.run_until(80.0).unwrap();
    assert_eq!(sim.observer().0, ["level 30.000000", "level 100.000000", "fills 0.000000", "fills 1.000000"]);
}

#[cfg(feature = "experiment")]
#[test]
fn a_steady_state_is_the_mean_of_the_curve() {
    // With the leak, a cycle lasts 20 ln 6 seconds, in which the leak takes the rest of the 100.
    let cycle = 20.0 * 6f64.ln();
    for (leak, cycle, mean) in [(0.0, 100.0, 50.0), (0.05, cycle, (100.0 - cycle) / 0.05 / cycle)] {
        // Whole cycles in each group of observations, wherever the warm-up ends.
        let mut sim = Simulation::new(silo::<f64>(leak));
        let steady = devs_core::experiment::SteadyState::of_watched(&mut sim, "level", 2000.0 * cycle, 0.95).unwrap();
        assert_close(&[steady.interval().unwrap().mean()], &[mean], 1e-4);
    }
}

#[cfg(feature = "experiment")]
#[test]
fn a_plot_follows_the_curve_to_the_end() {
    use devs_core::experiment::{Experiment, Grid};

    let experiment = Experiment::new("silo").replications(2).plot("level");
    let results = experiment.run(&Grid::new(()), |_, ()| silo::<f64>(0.0), 90.0, |_| [("one", 1.0)]).unwrap();
    let band = results.points()[0].band("level");
    assert_eq!(band.len(), 201);
    for (time, levels) in band {
        assert_close(&[levels.mean()], &[100.0 - time], 1e-9);
    }
}
