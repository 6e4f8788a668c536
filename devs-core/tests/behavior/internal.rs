//! What happens at a deadline.

use devs_core::prelude::*;

#[atomic(states(Red = 3.0, Green = 2.0, Off = INF))]
#[derive(Default)]
struct Light {
    changes: Vec<f64>,
}

#[behavior]
impl Light {
    #[internal(_ if self.changes.len() == 3 => Off)]
    fn wear_out();

    #[internal(Red => Green)]
    #[internal(Green => Red)]
    fn change(&mut self, cx: Context<Self>) {
        self.changes.push(cx.now());
    }

    #[cfg(any())]
    #[internal(Green => Missing)]
    fn left_out(&mut self) {}
}

#[test]
fn the_first_matching_rule_fires() {
    let mut sim = Simulation::new(Light::default());
    assert_eq!(sim.run().unwrap(), Stop::Passive);
    assert_eq!(sim.model().changes, [3.0, 5.0, 8.0]);
    assert_eq!(sim.now(), 10.0);
}

#[atomic(states(Count = 1.0))]
struct Countdown {
    left: u32,
}

#[behavior]
impl Countdown {
    #[internal(Count if self.left > 0 => Count)]
    fn tick(&mut self) {
        self.left -= 1;
    }
}

#[test]
fn a_deadline_at_which_no_guard_holds_is_an_error() {
    let error = Simulation::new(Countdown { left: 2 }).run().unwrap_err();
    assert_eq!((error.time(), error.state()), (3.0, Some("Count")));
}

#[atomic(states(Count = 1.0))]
struct Checked(u8);

#[behavior]
impl Checked {
    #[internal(Count => Count)]
    fn tick(&mut self) -> Result<(), &'static str> {
        self.0 = self.0.checked_add(100).ok_or("the count overflows")?;
        Ok(())
    }
}

#[test]
fn a_rule_with_a_target_can_fail() {
    let error = Simulation::new(Checked(0)).run().unwrap_err();
    assert_eq!(error.time(), 3.0);
    assert!(error.to_string().contains("the count overflows"));
}

#[atomic(states(Wait = self.period, Done = INF), time = T)]
struct Timer<T: Time, const ROUNDS: usize> {
    period: T,
    rounds: usize,
}

#[behavior]
impl<T: Time, const ROUNDS: usize> Timer<T, ROUNDS> {
    #[internal(Wait)]
    fn ring(&mut self) -> Next<Self> {
        self.rounds += 1;
        Next::enter(if self.rounds < ROUNDS { TimerState::Wait } else { TimerState::Done })
    }
}

#[test]
fn a_model_may_be_generic_over_its_time() {
    let mut sim = Simulation::new(Timer::<_, 3> { period: Nanos::from_millis(100), rounds: 0 });
    sim.run().unwrap();
    assert_eq!(sim.now(), Nanos::from_millis(300));
}
