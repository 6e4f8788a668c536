//! How input finds its rule.

use devs_core::prelude::*;
use devs_core::{Event, EventKind};

#[atomic(states(Idle = INF, Busy = 10.0, Off = INF), in(job: u32; 2, stop, noise: u8))]
#[derive(Default)]
struct Desk {
    log: Vec<String>,
    taken: usize,
}

#[behavior]
impl Desk {
    #[external(_, job if *job == 0 => resume)]
    fn refuse(&mut self, job: u32) {
        self.log.push("refuse".into());
    }

    #[external(Idle, job if self.taken < 2 => Busy)]
    fn take(&mut self, job: u32) {
        self.taken += 1;
        self.log.push(format!("take {job}"));
    }

    #[external(Idle | Busy, job => resume)]
    fn queue(&mut self, cx: Context<Self>, job: u32) {
        self.log.push(format!("queue {job} after {}", cx.elapsed()));
    }

    #[external(Idle | Busy, stop => Off)]
    fn stop();

    #[internal(Busy => Idle)]
    fn finish();
}

fn desk(inputs: &[(f64, &[u32])]) -> Simulation<Desk> {
    let mut sim = Simulation::new(Desk::default());
    for &(time, jobs) in inputs {
        sim.schedule(time, |input| jobs.iter().for_each(|&job| input.job.send(job))).unwrap();
    }
    sim
}

#[test]
fn each_message_is_matched_against_the_state_in_which_the_bag_arrived() {
    let mut sim = desk(&[(1.0, &[7, 0, 8, 9])]);
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.model().log, ["take 7", "refuse", "take 8", "queue 9 after 1"]);
    // The last rule resumed, which does not undo the `=> Busy` before it.
    assert_eq!(sim.status("").unwrap().state(), Some("Busy"));
    assert_eq!(sim.next_time(), 11.0);
}

#[test]
fn resuming_keeps_the_deadline() {
    let mut sim = desk(&[(1.0, &[7]), (4.0, &[8])]);
    sim.run_until(4.0).unwrap();
    assert_eq!(sim.model().log, ["take 7", "queue 8 after 3"]);
    assert_eq!(sim.next_time(), 11.0);
}

#[test]
fn the_port_named_last_in_the_table_has_the_last_word() {
    let mut sim = Simulation::new(Desk::default());
    sim.schedule(1.0, |input| input.stop.send(())).unwrap();
    sim.schedule(1.0, |input| input.job.send(7)).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.model().log, ["take 7"]);
    assert_eq!(sim.status("").unwrap().state(), Some("Off"));
}

#[test]
fn unmatched_input_resumes_and_is_observed() {
    let mut ignored = Vec::new();
    let mut sim = desk(&[(1.0, &[7]), (5.0, &[0, 8])]).with_observer(|event: &Event<'_, f64>| {
        if let EventKind::Ignored { port, message, .. } = event.kind {
            ignored.push(format!("{} {port} {message:?}", event.time));
        }
    });
    sim.schedule(2.0, |input| input.noise.send(3)).unwrap();
    sim.run_until(2.0).unwrap();
    assert_eq!(sim.next_time(), 5.0);
    assert_eq!(sim.status("").unwrap().deadline(), 11.0);
    sim.schedule(3.0, |input| input.stop.send(())).unwrap();
    sim.run().unwrap();
    drop(sim);
    assert_eq!(ignored, ["2 noise 3", "5 job 8"]);
}

#[atomic(states(Open = INF), in(value: i32; 4, peek: i32, word: &'static str, pair: (u8, u8)))]
#[derive(Default)]
struct Adder {
    negative: Vec<i32>,
    sums: Vec<i32>,
    words: Vec<String>,
}

#[behavior]
impl Adder {
    #[external(_, value if *value < 0 => resume)]
    fn set_aside(&mut self, value: i32) {
        self.negative.push(value);
    }

    #[external(_, value if values.len() > 1 => resume)]
    fn add(&mut self, values: &mut Bag<i32, 4>) {
        self.sums.push(values.iter().sum());
    }

    #[external(_, value => resume)]
    fn double(&mut self, value: i32) {
        self.sums.push(2 * value);
    }

    #[external(_, peek => resume)]
    fn count(&mut self, values: &Bag<i32, 1>) {
        self.words.push(values.len().to_string());
    }

    #[external(_, word if cx.now() > 1.0 => resume)]
    fn note(&mut self, word: &str, cx: Context<Self>) {
        self.words.push(word.into());
    }

    #[external(_, pair if *left > 0 => resume)]
    fn split(&mut self, (left, mut right): (u8, u8)) {
        right += 1;
        self.words.push(right.to_string());
    }
}

#[test]
fn a_bag_rule_gets_what_the_rules_above_it_left() {
    let mut sim = Simulation::new(Adder::default());
    for (time, values) in [(1.0, &[1, -5, 2][..]), (2.0, &[-6, 4]), (3.0, &[-7])] {
        sim.schedule(time, |input| values.iter().for_each(|&value| input.value.send(value))).unwrap();
    }
    sim.run().unwrap();
    assert_eq!(sim.model().negative, [-5, -6, -7]);
    assert_eq!(sim.model().sums, [3, 8]);
}

#[test]
fn arguments_may_be_references_and_patterns() {
    let mut sim = Simulation::new(Adder::default());
    sim.schedule(1.0, |input| input.word.send("early")).unwrap();
    sim.schedule(2.0, |input| input.word.send("late")).unwrap();
    sim.schedule(3.0, |input| [(0, 1), (1, 5)].into_iter().for_each(|pair| input.pair.send(pair))).unwrap();
    sim.schedule(4.0, |input| (0..3).for_each(|value| input.peek.send(value))).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.model().words, ["late", "6", "3"]);
}

#[atomic(states(Idle = INF, Armed = INF), in(set: f64, cancel, abort))]
#[derive(Default)]
struct Alarm {
    handled: u32,
}

#[behavior]
impl Alarm {
    #[external(_, set)]
    fn set(&mut self, delay: f64) -> Next<Self> {
        self.handled += 1;
        match delay {
            0.0 => Next::resume(),
            ..0.0 => Next::fail("the alarm is set in the past"),
            _ => Next::hold(AlarmState::Armed, delay),
        }
    }

    #[external(_, cancel => Idle)]
    #[external(_, abort => Idle)]
    #[internal(Armed => Idle)]
    fn disarm(&mut self) {
        self.handled += 1;
    }
}

#[test]
fn a_rule_can_choose_and_a_chosen_resume_undoes_nothing() {
    let mut sim = Simulation::new(Alarm::default());
    sim.schedule(1.0, |input| [5.0, 2.0, 0.0].into_iter().for_each(|delay| input.set.send(delay))).unwrap();
    sim.run_until(1.0).unwrap();
    assert_eq!(sim.next_time(), 3.0);
    sim.schedule(4.0, |input| input.abort.send(())).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.model().handled, 5);
}

#[test]
fn no_rule_fires_after_a_failure() {
    let mut sim = Simulation::new(Alarm::default());
    sim.schedule(1.0, |input| [-1.0, 2.0].into_iter().for_each(|delay| input.set.send(delay))).unwrap();
    sim.schedule(1.0, |input| input.cancel.send(())).unwrap();
    assert!(sim.run().unwrap_err().to_string().contains("the alarm is set in the past"));
    assert_eq!(sim.model().handled, 1);
}
