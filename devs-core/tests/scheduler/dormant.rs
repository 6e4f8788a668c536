//! An edit is safe on anything: a member that is unborn, ended or faulty, and several that leave at once.

use crate::models::*;
use devs_core::prelude::*;
use std::cell::Cell;

thread_local!(static HOOKS: Cell<(u32, u32)> = const { Cell::new((0, 0)) });

#[atomic(states(Wait = self.0))]
#[derive(Clone)]
struct Lamp(f64);

impl Behavior for Lamp {
    fn start_life(&mut self, _: Context<Self>) -> Next<Self> {
        HOOKS.set((HOOKS.get().0 + 1, HOOKS.get().1));
        Next::enter(LampState::Wait)
    }

    fn end_life(&mut self, _: Context<Self>) {
        HOOKS.set((HOOKS.get().0, HOOKS.get().1 + 1));
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(LampState::Wait)
    }
}

coupled! { struct Wing { first: Lamp, lamps: Vec<Lamp>, spare: Option<Lamp> } }
coupled! { struct House { wings: Vec<Lifetime<Wing>> } }

fn wing(first: f64) -> Wing {
    Wing { first: Lamp(first), lamps: vec![Lamp(1.0); 2], spare: None }
}

fn rewire(wing: &mut Editor<'_, Wing>) {
    wing.first.edit(|lamp| lamp.0 = 2.0);
    assert!(wing.lamps.edit(1, |lamp| lamp.0 = 3.0).is_some());
    wing.lamps.push(Lamp(-1.0));
    wing.lamps.pop();
    wing.lamps.remove(0);
    wing.spare.edit(|spare| spare.insert(Lamp(4.0)));
}

#[test]
fn an_edit_of_an_unborn_model_starts_nothing() {
    let house = House { wings: vec![Lifetime::new(wing(f64::NAN), 10.0, 20.0)] };
    let mut sim = Simulation::new(house).with_observer(Lines::default());
    sim.edit(|house| house.wings.edit(0, rewire)).unwrap();
    assert_eq!((HOOKS.get(), sim.observer().0.len(), sim.next_time()), ((0, 0), 0, 10.0));
    sim.run_until(10.0).unwrap();
    let deadlines =
        ["first", "lamps[0]", "spare"].map(|name| sim.status(&format!("wings[0].{name}")).unwrap().deadline());
    assert_eq!((HOOKS.get(), deadlines), ((3, 0), [12.0, 13.0, 14.0]));
}

#[test]
fn an_edit_of_an_ended_model_starts_nothing() {
    let mut sim = Simulation::new(House { wings: vec![Lifetime::new(wing(1.0), 0.0, 5.0)] });
    sim.run().unwrap();
    assert_eq!(HOOKS.get(), (3, 3));
    sim.edit(|house| house.wings.edit(0, rewire)).unwrap();
    assert_eq!((sim.next_time(), sim.model().wings[0].lamps.len()), (INF, 1));
    sim.edit(|house| house.wings.pop().is_some()).unwrap();
    assert_eq!(HOOKS.get(), (3, 3));
}

#[test]
fn a_faulty_new_member_is_an_error_whatever_the_edit_goes_on_to_do() {
    let mut sim = Simulation::new(House { wings: vec![] }).with_observer(Lines::default());
    let outcome = sim.edit(|house| {
        let new = house.wings.push(Lifetime::new(wing(-1.0), 0.0, INF));
        house.wings.edit(new, rewire);
        house.wings.push(Lifetime::new(wing(1.0), 0.0, INF));
        house.wings.swap_remove(new);
    });
    let error = outcome.unwrap_err();
    assert_eq!((error.path(), HOOKS.get()), ("wings[0].first", (1, 0)));
    sim.for_each_component(|_, _| {});
}

#[test]
fn members_that_leave_in_one_step_are_the_ones_that_asked() {
    coupled! {
        struct Pool { workers: Vec<Ticker> }
        change(retire: usize);
        for i in 0..self.workers.len() { workers[i].value.flat_map(|_| [i, i]) -> self.retire; }
    }
    impl Pool {
        fn retire(pool: &mut Editor<'_, Self>, index: usize) {
            assert!(pool.workers.remove_later(index));
        }
    }
    let workers = [(1.0, 0), (9.0, 1), (1.0, 2), (1.0, 3), (8.0, 4)].map(|(life, name)| ticker(life, name)).into();
    let mut sim = Simulation::new(Pool { workers });
    let left = |sim: &Simulation<Pool>| sim.model().workers.iter().map(|worker| worker.value).collect::<Vec<_>>();
    sim.run_until(2.0).unwrap();
    assert_eq!((left(&sim), sim.next_time()), (vec![1, 4], 8.0));

    // A removal in between moves the one that waits.
    sim.edit(|pool| {
        pool.workers.push(ticker(1.0, 5));
        assert!(pool.workers.remove_later(2) && !pool.workers.remove_later(3));
        pool.workers.swap_remove(0);
    })
    .unwrap();
    assert_eq!(left(&sim), [4]);
}
