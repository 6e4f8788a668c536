//! Each fault ends the run with an error that says where, when and why.

use crate::models::*;
use devs_core::Cause;
use devs_core::prelude::*;

/// Does at time 2 what it is told.
#[atomic(states(Start = 2.0, Work = self.delay, Open = _))]
struct Scripted {
    delay: f64,
    next: fn() -> Next<Scripted>,
}

impl Behavior for Scripted {
    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        (self.next)()
    }
}

coupled! { struct Shop { idle: Log, workers: Vec<Scripted> } }
coupled! { struct Plant { shop: Box<Shop> } }

/// The state and the cause that the second worker fails with.
fn fault(delay: f64, next: fn() -> Next<Scripted>) -> (String, Cause<f64>) {
    let workers = vec![Scripted { delay: INF, next: || Next::enter(ScriptedState::Work) }, Scripted { delay, next }];
    let mut sim = Simulation::new(Plant { shop: Box::new(Shop { idle: log(), workers }) });
    let error = sim.run_until(10.0).unwrap_err();
    assert_eq!((error.path(), error.time(), sim.now()), ("shop.workers[1]", 2.0, 2.0));
    for again in [sim.run().unwrap_err(), sim.step().unwrap_err(), sim.schedule(5.0, |_| {}).unwrap_err()] {
        assert_eq!(again.to_string(), error.to_string());
    }
    (error.state().unwrap().into(), error.cause().clone())
}

#[test]
fn a_bad_deadline() {
    use ScriptedState::{Open, Work};
    assert_eq!(fault(-1.5, || Next::enter(Work)), ("Work".into(), Cause::InvalidDelay(-1.5)));
    assert!(matches!(fault(f64::NAN, || Next::enter(Work)).1, Cause::InvalidDelay(delay) if delay.is_nan()));
    assert_eq!(fault(1.0, || Next::hold(Open, -INF)), ("Open".into(), Cause::InvalidDelay(-INF)));
    assert_eq!(fault(1.0, || Next::until(Open, 1.0)), ("Open".into(), Cause::InvalidDeadline(1.0)));
    assert_eq!(fault(1.0, || Next::enter(Open)), ("Open".into(), Cause::NoDeclaredDeadline));
}

#[test]
fn resuming_at_the_deadline_or_failing_on_purpose() {
    assert_eq!(fault(1.0, Next::resume), ("Start".into(), Cause::ResumedAtDeadline));
    assert_eq!(fault(1.0, || Next::fail("out of paper")), ("Start".into(), Cause::Failed("out of paper")));
}

#[test]
fn a_deadline_with_no_internal_transition() {
    #[atomic(states(Armed = 3.0), in(poke))]
    struct Forgetful;
    impl Behavior for Forgetful {}
    let mut sim = Simulation::new(Forgetful);
    sim.schedule(3.0, |input| input.poke.send(())).unwrap();
    let expected = "at time 3, in `Forgetful`, state Armed: the deadline has come, and there is no internal transition";
    assert_eq!(sim.run().unwrap_err().to_string(), expected);
}

#[test]
fn a_fault_at_set_up_comes_from_the_first_run() {
    coupled! { struct Two { tickers: [Ticker; 2] } }
    let error = Simulation::new(Two { tickers: [ticker(1.0, 0), ticker(-2.0, 0)] }).run_until(0.0).unwrap_err();
    let expected = "at time 0, in `tickers[1]` (Ticker), state Tick: the deadline is -2; it must be zero or more";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn negative_zero_is_zero() {
    let mut sim = chain(2, -0.0, false);
    sim.schedule(-0.0, |input| input.token.send(0)).unwrap();
    sim.run_until(-0.0).unwrap();
    assert_eq!(sim.model().relays[1].passed, 1);
}

#[test]
fn a_finite_cascade_passes_and_an_endless_one_names_its_models() {
    let mut finite = chain(2000, 0.0, false);
    finite.run().unwrap();
    assert_eq!(finite.model().relays[1999].passed, 1);

    // The second delay is too small to move the clock.
    for delay in [0.0, 1e-30] {
        let mut endless = chain(3, delay, true);
        endless.set_zero_time_limit(500);
        let error = endless.run().unwrap_err();
        assert!(matches!(error.cause(), Cause::ZeroTimeLoop { limit: 500, .. }), "{error}");
        assert_eq!((error.state(), error.time()), (Some("Pass"), 1.0));
        assert!((0..3).all(|i| error.to_string().contains(&format!("`relays[{i}]`"))), "{error}");
    }
}

#[test]
fn the_limit_counts_steps_at_one_instant() {
    for (limit, passes) in [(6, true), (5, false)] {
        let mut sim = chain(5, 0.0, false);
        sim.schedule(2.0, |input| input.token.send(0)).unwrap();
        sim.set_zero_time_limit(limit);
        assert_eq!(sim.run().is_ok(), passes);
    }
}

coupled! {
    struct Dispatch { source: Ticker, logs: Vec<Log>, #[param] also: usize }
    source.value -> logs[|value| *value as usize].value;
    source.value -> logs[self.also].value;
}

#[test]
fn an_index_out_of_range_names_the_coupling() {
    coupled! { struct Top { dispatch: Dispatch } }
    let failure = |value, also| {
        let dispatch = Dispatch { source: ticker(1.0, value), logs: vec![log(); 2], also };
        Simulation::new(Top { dispatch }).run_until(5.0).unwrap_err().to_string()
    };
    assert_eq!(
        failure(2, 0),
        "at time 1, in `dispatch` (Dispatch): index 2 is out of range in the coupling \
         `source.value -> logs[|value| *value as usize].value`: the length is 2"
    );
    assert!(failure(0, 7).starts_with("at time 0, in `dispatch` (Dispatch): index 7"));
}

#[test]
fn a_refused_request_changes_nothing() {
    let mut sim = Simulation::new(ticker(2.0, 0));
    sim.run_until(3.0).unwrap();
    let error = sim.schedule(2.5, |_| panic!("nothing is taken")).unwrap_err();
    assert_eq!((error.cause(), error.state(), error.time()), (&Cause::InvalidInputTime(2.5), Some("Tick"), 3.0));
    assert!(sim.schedule(INF, |_| {}).is_err());
    assert_eq!(sim.run_until(1.0).unwrap_err().cause(), &Cause::InvalidEndTime(1.0));
    assert!(sim.run_for(-1.0).is_err() && sim.run_for(f64::NAN).is_err());
    sim.run_for(1.0).unwrap();
    assert_eq!(sim.model().fired, [2.0, 4.0]);
}

#[test]
fn a_float_deadline_that_overflows_is_an_error_and_not_never() {
    let error = Simulation::new(ticker(1e308, 0)).run().unwrap_err();
    assert_eq!((error.cause(), error.time()), (&Cause::Overflow, 1e308));
}

#[test]
fn a_zero_time_loop_is_found_among_idle_members() {
    let mut relays = vec![Relay { delay: 1.0, ..Relay::default() }; 40];
    (relays[17].delay, relays[33].delay) = (0.0, 0.0);
    coupled! {
        struct Pair { relays: Vec<Relay> }
        in(token: u32);
        self.token -> relays[33].token;
        relays[33].token -> relays[17].token;
        relays[17].token -> relays[33].token;
    }
    let mut sim = Simulation::new(Pair { relays });
    sim.set_zero_time_limit(5);
    sim.schedule(1.0, |input| input.token.send(0)).unwrap();
    let error = sim.run().unwrap_err().to_string();
    assert!(error.ends_with("the last to fire were `relays[33]`, `relays[17]`"), "{error}");
}
