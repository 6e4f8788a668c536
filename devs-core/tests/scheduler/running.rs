//! The steps of Parallel DEVS, and the calls that run them.

use crate::models::*;
use devs_core::prelude::*;
use std::ops::ControlFlow;

#[test]
fn resuming_keeps_the_deadline() {
    let mut sim = Simulation::new(ticker(5.0, 0));
    sim.schedule(2.0, |input| input.poke.send(())).unwrap();
    sim.run_until(5.0).unwrap();
    assert_eq!((&sim.model().elapsed[..], &sim.model().fired[..]), (&[2.0][..], &[5.0][..]));
}

#[test]
fn a_million_resumptions_do_not_move_the_deadline() {
    let deadline = 100_000.05;
    let mut sim = Simulation::new(ticker(deadline, 0));
    for tenth in 1..=1_000_000 {
        sim.schedule(f64::from(tenth) * 0.1, |input| input.poke.send(())).unwrap();
        sim.step().unwrap();
    }
    sim.step().unwrap();
    assert_eq!((sim.model().elapsed.len(), &sim.model().fired[..]), (1_000_000, &[deadline][..]));
}

#[test]
fn input_at_the_deadline_gives_the_old_output_and_one_confluent_transition() {
    let mut sim = Simulation::new(ticker(5.0, 3)).with_observer(Lines::default());
    sim.schedule(5.0, |input| input.poke.send(())).unwrap();
    sim.run_until(10.0).unwrap();
    assert_eq!(sim.observer().0[1..4], ["5 : sends value 3", "5 : gets poke ()", "5 : Confluent to Tick until 10"]);
    assert_eq!((&sim.model().elapsed[..], &sim.model().fired[..]), (&[0.0][..], &[5.0, 10.0][..]));
}

#[test]
fn input_before_the_deadline_is_the_next_event() {
    let mut sim = Simulation::new(ticker(10.0, 0)).with_observer(Lines::default());
    sim.schedule(5.0, |input| input.poke.send(())).unwrap();
    assert_eq!(sim.next_time(), 5.0);
    assert!(sim.step().unwrap().unwrap().value.is_empty());
    assert_eq!(sim.observer().0.last().unwrap(), "5 : External to Tick until 10");
}

#[atomic(states(Wait = 1.0, Done = INF), in(theirs: u32), out(mine: u32))]
struct Swapper(u32);

impl Behavior for Swapper {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.mine.send(self.0);
    }

    fn confluent(&mut self, _: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.0 = *input.theirs.first().unwrap();
        Next::enter(SwapperState::Done)
    }
}

#[test]
fn two_models_that_fire_together_get_each_others_old_value() {
    coupled! {
        struct Pair { a: Swapper, b: Swapper }
        a.mine -> b.theirs;
        b.mine -> a.theirs;
    }
    let mut sim = Simulation::new(Pair { a: Swapper(1), b: Swapper(2) });
    sim.run().unwrap();
    assert_eq!((sim.model().a.0, sim.model().b.0), (2, 1));
}

#[test]
fn a_passive_model_handles_scheduled_input_in_order() {
    let mut sim = Simulation::new(log());
    for (time, value) in [(3.0, 1), (1.0, 2), (3.0, 3), (2.0, 4), (1.0, 5)] {
        sim.schedule(time, |input| input.value.send(value)).unwrap();
    }
    sim.schedule(9.0, |_| {}).unwrap();
    assert_eq!(sim.run().unwrap(), Stop::Passive);
    assert_eq!(sim.model().bags, [(1.0, vec![2, 5]), (2.0, vec![4]), (3.0, vec![1, 3])]);
    assert_eq!((sim.now(), sim.next_time()), (3.0, INF));
    assert!(sim.step().unwrap().is_none());
}

coupled! {
    struct Line { source: Ticker, relays: [Relay; 3] }
    in(token: u32);
    out(token: u32);
    test_inputs(0.25 => token(8), 0.5 => token(9));
    self.token -> relays[0].token;
    source.value -> relays[0].token;
    for i in 0..2 { relays[i].token -> relays[i + 1].token; }
    relays[2].token -> self.token;
}

fn line() -> Simulation<Line, Lines> {
    Simulation::new(Line { source: ticker(1.0, 7), relays: Default::default() }).with_observer(Lines::default())
}

#[test]
fn a_periodic_model_inside_a_coupled_one_sends_once_a_period() {
    let (mut sim, mut outputs) = (line(), Vec::new());
    assert_eq!(sim.schedule_test_inputs().unwrap(), 2);
    sim.run_until_with(3.0, |at, out| outputs.extend(out.token.drain().map(|token| (at, token)))).unwrap();
    assert_eq!(outputs, [(0.25, 8), (0.5, 9), (1.0, 7), (2.0, 7), (3.0, 7)]);
}

#[test]
fn a_run_without_output_can_be_broken_off_and_go_on_unobserved() {
    let mut sim = line();
    assert_eq!(sim.run_until_or_break(9.0, |_, _| ControlFlow::Break(())).unwrap(), Stop::Requested);
    assert_eq!(sim.now(), 1.0);
    let (mut sim, mut times) = (sim.without_observer().0, Vec::new());
    sim.run_until_with(100.0, |at, _| times.push(at)).unwrap();
    assert_eq!(times, Vec::from_iter((2..=100).map(f64::from)));

    let mut silent = Simulation::new(ticker(INF, 0));
    (1..=100).for_each(|time| silent.schedule(f64::from(time), |input| input.poke.send(())).unwrap());
    assert_eq!(silent.run_until_or_break(INF, |_, _| ControlFlow::Break(())).unwrap(), Stop::Requested);
    assert_eq!(silent.now(), 64.0);
}

#[test]
fn test_inputs_are_scheduled_all_or_none() {
    let mut sim = line();
    sim.run_until(0.375).unwrap();
    assert!(sim.schedule_test_inputs().is_err());
    assert_eq!(sim.next_time(), 1.0);
}

#[test]
fn every_way_of_cutting_a_run_gives_the_same_trace() {
    let mut whole = line();
    whole.run_until(4.0).unwrap();

    let mut stepped = line();
    while stepped.next_time() <= 4.0 {
        stepped.step().unwrap();
    }
    assert_eq!(stepped.observer().0, whole.observer().0);

    let mut pieces = line();
    pieces.step().unwrap();
    pieces.run_until(1.0).unwrap();
    pieces.run_until(1.0).unwrap();
    pieces.run_for(0.5).unwrap();
    pieces.run_until_condition(|line| line.relays[1].passed == 3).unwrap();
    pieces.run_until_with(4.0, |_, _| {}).unwrap();
    assert_eq!((&pieces.observer().0, pieces.steps()), (&whole.observer().0, whole.steps()));
}

#[test]
fn a_run_says_why_it_stopped() {
    let mut sim = line();
    assert_eq!(sim.run_until(1.5).unwrap(), Stop::TimeReached);
    assert_eq!(sim.run_until_condition(|_| true).unwrap(), Stop::Condition);
    assert_eq!(sim.now(), 1.5);

    let mut sim = Simulation::new(log());
    sim.schedule(3.0, |input| input.value.send(1)).unwrap();
    assert_eq!(sim.run_until_condition(|_| false).unwrap(), Stop::Passive);
    assert_eq!((sim.run_until(8.0).unwrap(), sim.now()), (Stop::Passive, 8.0));
}

#[test]
fn any_components_state_can_be_read() {
    let mut sim = line();
    sim.step().unwrap();
    let read = |path| sim.status(path).map(|status| (status.model().name, status.state(), status.deadline()));
    assert_eq!(read(""), Some(("Line", None, 1.0)));
    assert_eq!(read("source"), Some(("Ticker", Some("Tick"), 2.0)));
    assert_eq!(read("relays[0]"), Some(("Relay", Some("Pass"), 1.0)));
    assert_eq!(read("relays[2]"), Some(("Relay", Some("Idle"), INF)));
    for wrong in ["relays", "relays[3]", "relays[x]", "source[0]", "source.", "source.relays[0]", ".", "nobody"] {
        assert_eq!(read(wrong), None, "{wrong}");
    }
    let mut paths = Vec::new();
    sim.for_each_component(|path, _| paths.push(path.to_string()));
    assert_eq!(paths, ["", "source", "relays[0]", "relays[1]", "relays[2]"]);
}
