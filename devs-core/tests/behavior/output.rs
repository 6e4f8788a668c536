//! What output rules send.

use devs_core::prelude::*;

#[atomic(
    states(First = 1.0, Second = 1.0, Done = INF),
    out(number: u32; 8, list: Vec<u32>, maybe: Option<u32>, tick)
)]
struct Talker {
    numbers: Vec<u32>,
}

#[behavior]
impl Talker {
    #[output(First => number)]
    fn one(&self) -> u32 {
        1
    }

    #[output(_ => number)]
    fn optional(cx: Context<Self>) -> Option<u32> {
        (cx.now() == 2.0).then_some(2)
    }

    #[output(First | Second if cx.state() == TalkerState::Second => number)]
    fn many(&self, cx: Context<Self>) -> impl Iterator<Item = u32> {
        self.numbers.iter().copied()
    }

    #[output(First => list)]
    fn whole(&self) -> Vec<u32> {
        self.numbers.clone()
    }

    #[output(First => maybe)]
    fn nothing() -> Option<u32> {
        None
    }

    #[output(Second => tick)]
    fn tick();

    #[internal(First => Second)]
    #[internal(Second => Done)]
    fn go_on();
}

#[test]
fn every_matching_rule_sends_in_the_order_of_the_table() {
    let mut sim = Simulation::new(Talker { numbers: vec![3, 4] });
    let mut sent = Vec::new();
    sim.run_until_with(9.0, |_, out| sent.push((out.number.drain().collect::<Vec<_>>(), out.tick.len()))).unwrap();
    assert_eq!(sent, [(vec![1], 0), (vec![2, 3, 4], 1)]);
}

#[test]
fn a_value_of_the_ports_own_type_is_one_message() {
    let mut sim = Simulation::new(Talker { numbers: vec![3, 4] });
    let out = sim.step().unwrap().unwrap();
    assert_eq!(out.list.drain().collect::<Vec<_>>(), [vec![3, 4]]);
    assert_eq!(out.maybe.drain().collect::<Vec<_>>(), [None]);
}
