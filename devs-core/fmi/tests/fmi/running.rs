//! FMUs in a run.

use crate::*;
use devs_fmi::Severity;

#[test]
fn every_fmu_gives_what_fmpy_gets() {
    for name in ["lag2", "lag3", "plain2", "plain3", "Spring2", "Spring3"] {
        let recorded = std::fs::read_to_string(path(name).with_extension("txt")).unwrap();
        let rows = recorded.lines().map(|row| row.split_once(' ').unwrap());
        // FMPy also records at the input between two points.
        let expected: Vec<(f64, f64)> =
            rows.map(|(time, x)| (time.parse().unwrap(), x.parse().unwrap())).filter(|row| row.0 != 0.73).collect();
        let found = outputs(&mut driven(&open(name)), 3.0);
        assert_eq!((found.len(), expected.len()), (31, 31), "{name}");
        if name.starts_with("plain") {
            // It gets the same step each time from us, and from FMPy the difference of two rounded times.
            assert!(found.iter().zip(expected).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-14), "{name}");
        } else {
            assert_eq!(found, expected, "{name}");
        }
    }
}

#[test]
fn input_counts_from_its_own_time_or_with_a_fixed_step_from_the_next_point() {
    for (name, switch) in [("lag2", 0.73), ("lag3", 0.73), ("plain2", 0.8), ("plain3", 0.8)] {
        let at_switch = 2.0 - 1.5 * f64::exp(-switch / 0.8);
        let expected = -1.0 + (at_switch + 1.0) * f64::exp((switch - 1.0) / 0.8);
        assert!((outputs(&mut driven(&open(name)), 1.0)[10].1 - expected).abs() < 1e-14, "{name}");
    }
}

#[test]
fn input_that_misses_a_point_by_rounding_is_at_that_point() {
    for name in ["lag2", "plain3"] {
        for time in [0.3, 3.0 * 0.1, (3.0 * 0.1_f64).next_up()] {
            let mut sim = Simulation::new(Plant::new(&open(name), Settings::new().step(0.1).set("x", 0.0)).unwrap());
            sim.schedule(time, |input| input.u.send(1.0)).unwrap();
            assert!((outputs(&mut sim, 0.5)[5].1 - (1.0 - f64::exp(-0.2))).abs() < 1e-14);
        }
    }
}

fmu! {
    struct Mixed;
    in(on: bool, gain: f64 = "amplifier.gain");
    out(level: f64 = "x", steps: i32, above: bool, echo: String);
    time = Nanos;
}

#[test]
fn each_type_goes_both_ways_in_exact_time_and_warnings_reach_the_log() {
    for fmu in lags() {
        let settings = Settings::new().set("label", String::from("größe %s")).set("u", 1.0).set("on", false);
        let mut sim = Simulation::new(Mixed::new(&fmu, settings).unwrap());
        let switch_on = |input: &mut MixedInputs| {
            input.on.send(true);
            input.gain.extend([-7.0, 9.0]);
        };
        sim.schedule(Nanos::from_millis(250), switch_on).unwrap();
        let mut all = MixedOutputs::default();
        sim.run_until_with(Nanos::from_millis(500), |_, out| devs_core::Ports::append(&mut all, out)).unwrap();
        let decay = f64::exp(-0.25);
        assert!((all.level.last().unwrap() - (9.0 + (0.5 * decay - 9.0) * decay)).abs() < 1e-14);
        assert!(all.steps.drain().eq([0, 1, 2]) && all.above.drain().eq([false, false, true]));
        assert_eq!(all.echo.last().unwrap(), "größe %s");
        let log: Vec<_> = all.log.iter().map(|line| (line.severity, &*line.category, &*line.text)).collect();
        assert_eq!(log, [(Severity::Warning, "events", "above 1 at 0.5")]);
    }
}

fmu! {
    struct Lists;
    in(list: [f32; 2], bytes: Vec<u8>);
    out(doubled: [f32; 2], same_bytes: Vec<u8>, y: f64);
}

#[test]
fn fmi_3_has_arrays_binaries_aliases_and_structural_parameters() {
    let error = Lists::new(&open("lag3"), Settings::new()).unwrap_err();
    assert_says(error, &["`list` has the type `[f32; 3]`, not `[f32; 2]`"]);
    let mut sim = Simulation::new(Lists::new(&open("lag3"), Settings::new().set("size", 2_u64)).unwrap());
    let send = |input: &mut ListsInputs| {
        input.list.send([1.5, -2.0]);
        input.bytes.send(vec![7, 0, 9]);
    };
    sim.schedule(0.0, send).unwrap();
    let mut seen = Vec::new();
    sim.run_until_with(0.0, |_, out| seen.extend(out.doubled.drain().zip(out.same_bytes.drain()).zip(out.y.drain())))
        .unwrap();
    assert_eq!(seen, [(([3.0, -4.0], vec![7, 0, 9]), 0.5)]);
}

#[test]
fn ports_and_settings_are_checked_against_the_description() {
    fmu! { struct Misspelt; out(stpes: i32); }
    fmu! { struct WrongType; out(steps: f64); }
    fmu! { struct IntoOutput; in(x: f64); }
    fmu! { struct IntoFixed; in(tau: f64); }
    fmu! { struct FromInput; out(u: f64); }
    for fmu in &lags() {
        let plain = Settings::new;
        let cases = [
            (Misspelt::new(fmu, plain()).err(), "no variable `stpes`; the nearest name is `steps`"),
            (WrongType::new(fmu, plain()).err(), "`steps` has the type `i32`, not `f64`"),
            (IntoOutput::new(fmu, plain()).err(), "`x` has the causality output"),
            (IntoFixed::new(fmu, plain()).err(), "`tau` has the causality parameter"),
            (FromInput::new(fmu, plain()).err(), "`u` is an input of the FMU"),
            (Plant::new(fmu, plain().set("tau", 2)).err(), "`tau` has the type `f64`, not `i32`"),
            (Plant::new(fmu, plain().set("steps", 2)).err(), "`steps` cannot be set"),
            (Plant::new(fmu, plain().step(0.0)).err(), "step must be finite and above 0"),
            (Plant::new(fmu, plain().step(f64::NAN)).err(), "step must be finite and above 0"),
            (Plant::new(fmu, plain().tolerance(-1.0)).err(), "tolerance must be"),
        ];
        for (error, words) in cases {
            let error = error.expect(words);
            assert_eq!(error.kind(), ErrorKind::Mismatch);
            assert_says(error, &[".fmu: ", words]);
        }
    }
    let stepless = Fmu::open(described("lag2", "stepSize", "stopTime")).unwrap();
    assert_says(Plant::new(&stepless, Settings::new()).unwrap_err(), &["suggests no step"]);
}

coupled! {
    struct Pair { first: Plant, second: Plant }
    out(x: f64);
    first.x -> second.u;
    second.x -> first.u;
    second.x -> self.x;
}

#[test]
fn two_fmus_in_a_loop_exchange_their_values_at_each_point() {
    let plant = |name, x: f64| Plant::new(&open(name), Settings::new().set("x", x)).unwrap();
    let mut sim = Simulation::new(Pair { first: plant("lag2", 1.0), second: plant("lag3", 0.0) });
    let mut last = 0.0;
    sim.run_until_with(1.0, |_, out| last = out.x.drain().last().unwrap()).unwrap();
    // Their sum stays, and each step scales their difference alike.
    assert!((last - (0.5 - 0.5 * (2.0 * f64::exp(-0.25) - 1.0).powi(4))).abs() < 1e-14);
}

fn failure(fmu: &Fmu, settings: Settings) -> devs_core::Error {
    Simulation::new(Plant::new(fmu, settings).unwrap()).run_until(9.0).unwrap_err()
}

#[test]
fn an_error_ends_the_run_with_the_call_and_the_log() {
    for fmu in &lags() {
        let error = failure(fmu, Settings::new().set("fail_at", 0.6).verbose());
        assert_eq!(error.time(), 0.75);
        assert_says(error, &["Plant", "the FMU `Lag`", "DoStep returned Error: the lag broke at 0.5"]);
        assert_says(failure(fmu, Settings::new().set("discard_at", 0.6)), &["returned Discard: too long a step"]);
        assert_says(failure(fmu, Settings::new().set("tau", 0.0)), &["ExitInitializationMode", "tau is not positive"]);
        assert_says(failure(fmu, Settings::new().set("label", String::from("a\0"))), &["zero byte"]);
    }
    for name in ["lag2", "lag3"] {
        let fmu = Fmu::open(described(name, "{lag}", "{other}")).unwrap();
        assert_says(failure(&fmu, Settings::new()), &["Instantiate", "failed: wrong token"]);
    }
}

#[test]
fn after_a_fatal_error_no_instance_is_called() {
    // A copy has a binary of its own, which the other tests do not share.
    let fmu = Fmu::open(altered("lag3", |_| {})).unwrap();
    let mut bystander = driven(&fmu);
    bystander.run_until(0.2).unwrap();
    assert_says(failure(&fmu, Settings::new().set("fatal_at", 0.6)), &["Fatal: all is lost"]);
    assert_says(bystander.run_until(1.0).unwrap_err(), &["fatal error"]);
    assert_says(failure(&fmu, Settings::new()), &["fatal error"]);
}

#[test]
fn an_fmu_that_ends_its_simulation_says_so_and_takes_no_more_input() {
    for fmu in &lags() {
        for (end, points) in [(0.6, 3), (0.75, 4)] {
            let mut sim = Simulation::new(Plant::new(fmu, Settings::new().set("end_at", end)).unwrap());
            let mut all = PlantOutputs::default();
            sim.run_until_with(9.0, |_, out| devs_core::Ports::append(&mut all, out)).unwrap();
            assert_eq!((all.x.len(), sim.next_time()), (points, INF));
            assert_says(all.log.last().unwrap(), &[&format!("ended its simulation at {end}")]);
            sim.schedule(10.0, |input| input.u.send(1.0)).unwrap();
            assert_says(sim.run().unwrap_err(), &["cannot take input on `u`"]);
        }
    }
}

#[test]
fn an_fmu_that_allows_one_instance_gets_one_at_a_time() {
    let once = r#"<CoSimulation canBeInstantiatedOnlyOncePerProcess="true""#;
    let fmu = Fmu::open(described("lag2", "<CoSimulation", once)).unwrap();
    let mut first = driven(&fmu);
    first.run_until(0.2).unwrap();
    assert_says(failure(&fmu, Settings::new()), &["only one instance"]);
    drop(first);
    assert_eq!(outputs(&mut driven(&fmu), 0.2).len(), 3);
}

#[test]
fn it_starts_at_its_birth_and_runs_as_classic_devs() {
    for fmu in &lags() {
        let plant = Plant::new(fmu, Settings::new()).unwrap();
        let seen = outputs(&mut Simulation::new(Classic(Lifetime::new(plant, 2.0, 2.3))), 9.0);
        assert_eq!((seen.len(), seen[0], seen[1].0), (2, (2.0, 0.5), 2.25));
        assert!((seen[1].1 - 0.5 * f64::exp(-0.25)).abs() < 1e-15);
    }
}

#[test]
fn a_model_that_an_edit_puts_in_starts_at_the_next_point() {
    let mut sim = driven(&open("lag2"));
    sim.run_until(0.25).unwrap();
    sim.edit(|plant| **plant = Plant::new(&open("lag3"), Settings::new().set("x", 7.0)).unwrap()).unwrap();
    assert_eq!(outputs(&mut sim, 0.5), [(3.0 * 0.1, 7.0)]);
}
