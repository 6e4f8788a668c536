//! Input that arrives exactly at a deadline.

use devs_core::prelude::*;
use devs_core::{Event, EventKind};

#[atomic(states(Armed = 5.0, Fed = 2.0, Barked = INF), in(feed: u8, pet), out(bark))]
#[derive(Default)]
struct Watchdog {
    log: Vec<String>,
}

#[behavior]
impl Watchdog {
    #[confluent(Armed, feed if *amount > 0 => Fed)]
    fn just_in_time(&mut self, amount: u8) {
        self.log.push(format!("just in time {amount}"));
    }

    #[output(Armed => bark)]
    fn bark();

    #[internal(_ => Barked)]
    fn expire(&mut self) {
        self.log.push("expire".into());
    }

    #[external(_, feed => resume)]
    fn feed(&mut self, cx: Context<Self>, amount: u8) {
        self.log.push(format!("{amount} in {:?} after {}", cx.state(), cx.elapsed()));
    }
}

fn fed_at_the_deadline(amounts: &[u8]) -> Simulation<Watchdog> {
    let mut sim = Simulation::new(Watchdog::default());
    sim.schedule(5.0, |input| amounts.iter().for_each(|&amount| input.feed.send(amount))).unwrap();
    sim
}

#[test]
fn without_a_matching_rule_internal_comes_before_external() {
    let mut sim = fed_at_the_deadline(&[0]);
    sim.run().unwrap();
    assert_eq!(sim.model().log, ["expire", "0 in Barked after 0"]);
}

#[test]
fn a_confluent_rule_fires_once_in_place_of_the_internal_one() {
    let mut sim = fed_at_the_deadline(&[0, 1, 2]);
    assert_eq!(sim.step().unwrap().unwrap().bark.len(), 1);
    assert_eq!(sim.model().log, ["just in time 1", "0 in Fed after 0", "2 in Fed after 0"]);
    assert_eq!(sim.next_time(), 7.0);
}

#[test]
fn unmatched_input_at_a_deadline_is_observed() {
    for amounts in [[0], [1]] {
        let mut ignored = 0;
        let mut sim = fed_at_the_deadline(&amounts).with_observer(|event: &Event<'_, f64>| {
            ignored += u32::from(matches!(event.kind, EventKind::Ignored { port: "pet", .. }));
        });
        sim.schedule(5.0, |input| input.pet.send(())).unwrap();
        sim.run().unwrap();
        drop(sim);
        assert_eq!(ignored, 1);
    }
}
