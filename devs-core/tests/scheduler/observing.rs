//! What an observer sees.

use crate::models::*;
use devs_core::prelude::*;

struct Secret;

#[atomic(states(Deaf = INF), in(value: u32))]
struct Deaf;

impl Behavior for Deaf {}

coupled! {
    struct Inner { source: Ticker, spare: Ticker }
    out(value: u32);
    source.value -> self.value;
}

coupled! {
    struct Outer { inner: Inner, deaf: Deaf, words: Log<String>, secrets: Log<Secret> }
    inner.value -> deaf.value;
    inner.value.map(|value| value.to_string()) -> words.value;
    inner.value.map(|_| Secret) -> secrets.value;
}

#[test]
fn each_message_is_seen_once_at_each_port() {
    let inner = Inner { source: ticker(1.0, 4), spare: ticker(1.0, 5) };
    let mut sim =
        Simulation::new(Outer { inner, deaf: Deaf, words: log(), secrets: log() }).with_observer(Lines::default());
    assert_eq!(sim.observer().0.len(), 5);
    sim.observer_mut().0.clear();
    sim.step().unwrap();
    let expected = [
        "1 inner.source: sends value 4",
        "1 inner.spare: sends value 5",
        "1 inner: sends value 4",
        "1 inner.source: Internal to Tick until 2",
        "1 inner.spare: Internal to Tick until 2",
        "1 deaf: gets value 4",
        "1 deaf: ignores value 4",
        "1 deaf: External to Deaf until inf",
        "1 words: gets value \"4\"",
        "1 words: External to Listen until inf",
        "1 secrets: gets value <scheduler::observing::Secret>",
        "1 secrets: External to Listen until inf",
    ];
    assert_eq!(sim.observer().0, expected);
}

#[test]
fn messages_that_nobody_takes_are_dropped_in_their_step() {
    use std::rc::Rc;
    #[atomic(states(Deaf = INF), in(shared: Rc<()>))]
    struct Holder;
    impl Behavior for Holder {}
    let shared = Rc::new(());
    let mut sim = Simulation::new(Holder);
    sim.schedule(1.0, |input| input.shared.extend(vec![shared.clone(); 3])).unwrap();
    assert_eq!(Rc::strong_count(&shared), 4);
    sim.step().unwrap();
    assert_eq!(Rc::strong_count(&shared), 1);
}
