//! Lifetimes, and changes of parameters and structure during a run.

use crate::models::*;
use devs_core::Cause;
use devs_core::prelude::*;

coupled! {
    #[derive(Clone)]
    struct Farm { tickers: Vec<Ticker>, spare: Option<Ticker>, logs: [Log; 2], #[param] links: Vec<(usize, usize)> }
    in(hire: u32, fire: usize);
    change(add: u32, remove: usize);
    self.hire -> self.add;
    self.fire -> self.remove;
    spare.value -> logs[1].value;
    for &(from, to) in &self.links { tickers[from].value -> logs[to].value; }
}

impl Farm {
    fn add(farm: &mut Editor<'_, Self>, value: u32) {
        let index = farm.tickers.push(ticker(farm.now(), value));
        farm.links.push((index, 0));
    }

    fn remove(farm: &mut Editor<'_, Self>, index: usize) {
        farm.tickers.remove(index);
        farm.links.pop();
    }
}

fn farm(periods: &[f64]) -> Simulation<Farm, Lines> {
    let tickers: Vec<_> = periods.iter().zip(0..).map(|(&period, value)| ticker(period, value)).collect();
    let links = (0..tickers.len()).map(|from| (from, 0)).collect();
    Simulation::new(Farm { tickers, spare: None, logs: [log(), log()], links }).with_observer(Lines::default())
}

#[test]
fn a_model_with_deadline_2_that_is_added_at_5_fires_at_7() {
    let mut sim = farm(&[6.0]);
    sim.run_until(5.0).unwrap();
    sim.edit(|farm| farm.tickers.push(ticker(2.0, 9))).unwrap();
    sim.run_until(7.0).unwrap();
    assert_eq!(sim.model().tickers[0].fired, [6.0]);
    assert_eq!(sim.model().tickers[1].fired, [7.0]);
    assert!(sim.observer().0.contains(&"5 tickers[1]: starts in Tick until 7".into()));
}

#[test]
fn a_rule_of_the_model_adds_and_removes_members() {
    let mut sim = farm(&[1.5]);
    sim.schedule(2.0, |input| input.hire.send(7)).unwrap();
    sim.schedule(3.5, |input| input.fire.send(0)).unwrap();
    sim.run_until(6.0).unwrap();
    assert_eq!(sim.model().logs[0].bags, [(1.5, vec![0]), (3.0, vec![0]), (4.0, vec![7]), (6.0, vec![7])]);
    let removal: Vec<_> = sim.observer().with("3.5 tickers");
    assert_eq!(removal, ["3.5 tickers[0]: ends", "3.5 tickers[1]: ends", "3.5 tickers[0]: starts in Tick until 4"]);
}

#[test]
fn a_changed_parameter_leaves_the_running_deadline() {
    let mut sim = farm(&[4.0]);
    sim.run_until(1.0).unwrap();
    sim.edit(|farm| {
        farm.tickers.edit(0, |ticker| ticker.period = 0.5).unwrap();
        farm.links[0].1 = 1;
    })
    .unwrap();
    sim.run_until(5.0).unwrap();
    assert_eq!(sim.model().logs[1].bags, [(4.0, vec![0]), (4.5, vec![0]), (5.0, vec![0])]);
}

#[test]
fn an_option_comes_and_goes() {
    let mut sim = farm(&[]);
    sim.run_until(1.0).unwrap();
    assert!(sim.status("spare").is_none());
    assert!(sim.edit(|farm| farm.spare.edit(|spare| spare.insert(ticker(2.0, 5)))).unwrap().is_none());
    assert_eq!(sim.status("spare").unwrap().deadline(), 3.0);
    sim.run_until(4.0).unwrap();
    assert_eq!(sim.edit(|farm| farm.spare.edit(|spare| spare.take())).unwrap().unwrap().fired, [3.0]);
    assert_eq!(sim.run().unwrap(), Stop::Passive);
    assert_eq!(sim.model().logs[1].bags, [(3.0, vec![5])]);
}

#[test]
fn a_missing_member_is_not_edited() {
    let mut sim = farm(&[1.0]);
    let missing = sim.edit(|farm| (farm.tickers.edit(1, |_| ()), farm.tickers.remove(1), farm.tickers.swap_remove(1)));
    assert!(matches!(missing, Ok((None, None, None))));
}

#[test]
fn a_faulty_change_ends_the_run() {
    let mut sim = farm(&[1.0]);
    let error = sim.edit(|farm| farm.tickers.push(ticker(-1.0, 0))).unwrap_err();
    assert_eq!((error.path(), error.cause()), ("tickers[1]", &Cause::InvalidDelay(-1.0)));
    assert!(sim.run().is_err());

    let error = farm(&[1.0]).edit(|farm| farm.tickers.pop()).unwrap_err();
    assert!(error.to_string().contains("`tickers[from].value -> logs[to].value`"), "{error}");
}

#[test]
fn a_clone_branches_the_run() {
    let mut sim = farm(&[2.0, 3.0]);
    sim.schedule(5.0, |input| input.hire.send(7)).unwrap();
    sim.run_until(2.5).unwrap();
    let mut branch = sim.clone();
    sim.run_until(12.0).unwrap();
    assert_eq!(branch.now(), 2.5);
    branch.run_until(12.0).unwrap();
    assert_eq!(branch.observer().0, sim.observer().0);
}

coupled! {
    struct Life { mortal: Lifetime<Ticker> }
    in(poke);
    self.poke -> mortal.poke;
}

#[test]
fn a_lifetime_includes_its_birth_and_not_its_end() {
    let mut sim =
        Simulation::new(Life { mortal: Lifetime::new(ticker(2.0, 0), 3.0, 7.0) }).with_observer(Lines::default());
    for time in [2.0, 3.0, 7.0] {
        sim.schedule(time, |input| input.poke.send(())).unwrap();
    }
    assert_eq!(sim.run().unwrap(), Stop::Passive);
    assert_eq!(sim.model().mortal.fired, [5.0]);
    assert_eq!(sim.model().mortal.elapsed, [0.0]);
    assert_eq!(sim.observer().with("misses"), ["2 mortal: misses poke ()", "7 mortal: misses poke ()"]);
    assert_eq!(sim.observer().with("starts"), ["3 mortal: starts in Tick until 5"]);
    assert_eq!(sim.observer().with(": ends"), ["7 mortal: ends"]);
}

#[test]
fn a_model_can_be_edited_before_its_birth() {
    let mut sim = Simulation::new(Life { mortal: Lifetime::new(ticker(2.0, 0), 3.0, INF) });
    sim.edit(|life| life.mortal.edit(|ticker| ticker.period = 1.0)).unwrap();
    sim.run_until(5.0).unwrap();
    assert_eq!(sim.model().mortal.fired, [4.0, 5.0]);
}

#[test]
fn a_lifetime_that_ends_before_it_starts_is_an_error() {
    let error = Simulation::new(Life { mortal: Lifetime::new(ticker(2.0, 0), 3.0, 1.0) }).run().unwrap_err();
    assert!(matches!(error.cause(), Cause::InvalidLifetime { .. }) && error.path() == "mortal", "{error}");
}
