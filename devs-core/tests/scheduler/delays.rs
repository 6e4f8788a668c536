//! Couplings with a delay.

use crate::models::*;
use devs_core::Cause;
use devs_core::prelude::*;
use std::time::Duration;

coupled! {
    #[derive(Clone)]
    struct Wire { logs: Vec<Log>, #[param] latency: f64 }
    in(value: u32);
    self.value.after(self.latency) -> logs[|value| *value as usize / 10].value;
}

fn wire(latency: f64, sent: impl IntoIterator<Item = u32>) -> Simulation<Wire> {
    let mut sim = Simulation::new(Wire { logs: vec![log(); 3], latency });
    sim.schedule(1.0, |input| input.value.extend(sent)).unwrap();
    sim
}

#[test]
fn any_number_are_under_way_and_may_overtake() {
    coupled! {
        struct Belt { log: Log }
        in(value: u32);
        self.value.after_with(|value| f64::from(*value)) -> log.value;
    }
    let mut sim = Simulation::new(Belt { log: log() });
    sim.schedule(0.0, |input| input.value.extend([5, 1, 9, 0, 3])).unwrap();
    sim.schedule(2.0, |input| input.value.extend([1, 7])).unwrap();
    sim.run().unwrap();
    let bags = [(0.0, vec![0]), (1.0, vec![1]), (3.0, vec![3, 1]), (5.0, vec![5]), (9.0, vec![9, 7])];
    assert_eq!(sim.model().log.bags, bags);
}

/// Enough to leave the heap for the timing wheel, and to come back to it.
#[test]
#[cfg(feature = "random")]
fn thousands_that_overtake_arrive_as_a_stable_sort_has_them() {
    coupled! {
        #[derive(Clone)]
        struct Belt { logs: Vec<Log>, #[param] delays: Vec<f64> }
        in(value: u32);
        self.value.after_with(|value| self.delays[*value as usize]) -> logs[|value| *value as usize % 2].value;
    }
    const BURST: u32 = 3000;
    // From a uniform number, and the number of the burst.
    let shapes: [fn(f64, u32) -> f64; 5] = [
        |u, _| 0.1 - 4.0 * (1.0 - u).ln(),
        |u, _| 1.0 + (9.0 * u).floor(),
        |u, _| 1e-9 / (1.0 - u).powi(12),
        |u, burst| if burst % 3 == 0 { 1e6 + u * 1e-6 } else { 0.01 + 0.9 * u },
        |u, burst| 100.0 / f64::from(1 << burst) + u,
    ];
    for (seed, shape) in shapes.into_iter().enumerate() {
        let mut random = devs_core::random::Random::new(seed as u64, 0);
        let delays: Vec<f64> = (0..8 * BURST).map(|value| shape(random.uniform(), value / BURST)).collect();
        let mut expected: Vec<_> = (0..).zip(&delays).map(|(it, delay)| (f64::from(it / BURST) + delay, it)).collect();
        expected.sort_by(|a, b| a.0.total_cmp(&b.0));
        let arrived = |log: &Log| -> Vec<_> {
            log.bags.iter().flat_map(|(time, bag)| bag.iter().map(|value| (*time, *value))).collect()
        };
        let half = |parity| expected.iter().filter(|it| it.1 % 2 == parity).copied().collect::<Vec<_>>();

        let mut sim = Simulation::new(Belt { logs: vec![log(); 2], delays });
        for burst in 0..8 {
            sim.schedule(burst.into(), |input| input.value.extend(burst * BURST..(burst + 1) * BURST)).unwrap();
        }
        sim.run_until(7.0).unwrap();
        let mut shown = Vec::new();
        sim.for_each_under_way(|it| shown.push(it.arrival));
        assert!(shown.iter().eq(expected.iter().map(|it| &it.0).filter(|time| **time > 7.0)), "shape {seed}");

        let mut clone = sim.clone();
        clone.run().unwrap();
        assert!(clone.model().logs.iter().map(arrived).eq([half(0), half(1)]), "shape {seed}");
        sim.edit(|belt| drop(belt.logs.swap_remove(0))).unwrap();
        sim.run().unwrap();
        assert!(arrived(&sim.model().logs[0]) == half(1), "shape {seed}");
    }
}

#[test]
fn delayed_messages_come_first_by_time_of_sending_and_then_by_sender() {
    coupled! {
        struct Net { prompt: Ticker, slow: Relay, tickers: [Ticker; 2], early: Ticker, log: Log }
        in(value: u32);
        self.value.after(1.0) -> log.value;
        prompt.value -> log.value;
        // This one sends a step later than the rest, at the same time, and still goes by its declaration.
        tickers[1].value.map(|_| 2) -> slow.token;
        slow.token.after(1.0) -> log.value;
        for i in 0..2 { tickers[1 - i].value.flat_map(|value| [value, value + 1]).after(1.0) -> log.value; }
        early.value.after(1.5) -> log.value;
    }
    let (tickers, slow) = ([ticker(2.0, 3), ticker(2.0, 5)], Relay::default());
    let mut sim = Simulation::new(Net { prompt: ticker(3.0, 8), slow, tickers, early: ticker(1.5, 1), log: log() });
    sim.schedule(2.0, |input| input.value.send(7)).unwrap();
    sim.run_until(3.0).unwrap();
    assert_eq!(sim.model().log.bags, [(3.0, vec![1, 2, 3, 4, 5, 6, 7, 8])]);
}

#[test]
fn a_delay_of_zero_is_a_plain_coupling() {
    let mut sim = wire(0.0, [1]);
    sim.run().unwrap();
    assert_eq!((sim.steps(), &sim.model().logs[0].bags[..]), (1, &[(1.0, vec![1])][..]));
}

#[test]
fn a_bad_delay_or_index_is_an_error_when_the_message_is_sent() {
    for latency in [-1.0, f64::NAN, INF] {
        let error = wire(latency, [1]).run().unwrap_err();
        assert!(matches!(error.cause(), Cause::InvalidCouplingDelay { .. }) && error.time() == 1.0, "{error}");
        assert!(error.to_string().contains("`self.value.after(self.latency) -> logs["), "{error}");
    }
    let error = wire(2.0, [30]).run().unwrap_err();
    assert!(matches!(error.cause(), Cause::IndexOutOfRange { index: 3, len: 3, .. }) && error.time() == 1.0);
}

#[test]
fn a_message_follows_its_member_or_is_discarded() {
    let mut sim = wire(2.0, [1, 11, 21]).with_observer(Lines::default());
    sim.run_until(2.0).unwrap();
    sim.edit(|wire| {
        wire.logs.swap_remove(0);
        wire.logs.push(log());
        *wire.latency = 0.5;
    })
    .unwrap();
    sim.run().unwrap();
    assert_eq!(values(&sim.model().logs), [vec![21], vec![11], vec![]]);
    assert_eq!(sim.observer().with("misses"), ["3 logs[0]: misses value 1"]);
    assert_eq!(sim.observer().with("awaits")[2], "1 logs[2]: awaits value 21 at 3");
}

#[test]
fn the_messages_in_a_model_that_ends_are_discarded_with_it() {
    let wire = Lifetime::new(Wire { logs: vec![log()], latency: 5.0 }, 0.0, 2.0);
    let mut sim = Simulation::new(wire).with_observer(Lines::default());
    sim.schedule(1.0, |input| input.value.send(4)).unwrap();
    sim.run().unwrap();
    assert_eq!((sim.now(), sim.observer().with("misses")), (2.0, vec!["2 logs[0]: misses value 4"]));
}

#[test]
fn a_clone_and_a_late_observer_have_the_messages_under_way() {
    let mut sim = wire(2.0, [1, 12]);
    sim.run_until(2.0).unwrap();
    let mut listed = Vec::new();
    sim.for_each_under_way(|it| {
        listed.push(format!("{} {} {:?} {} {}", it.to, it.port, it.message, it.sent, it.arrival))
    });
    assert_eq!(listed, ["logs[0] value 1 1 3", "logs[1] value 12 1 3"]);
    let mut clone = sim.clone().with_observer(Lines::default());
    assert_eq!(clone.observer().with("awaits"), ["2 logs[0]: awaits value 1 at 3", "2 logs[1]: awaits value 12 at 3"]);
    clone.run().unwrap();
    assert_eq!(values(&clone.model().logs), [vec![1], vec![12], vec![]]);
}

#[test]
fn a_clone_fails_rather_than_lose_a_message_that_is_not_clone() {
    struct Token;
    #[atomic(states(Idle = INF), in(token: Token))]
    #[derive(Clone)]
    struct Bin;
    impl Behavior for Bin {}
    coupled! {
        #[derive(Clone)]
        struct Chute { ticker: Ticker, bin: Bin }
        ticker.value.map(|_| Token).after(0.5) -> bin.token;
    }
    let mut sim = Simulation::new(Chute { ticker: ticker(1.0, 0), bin: Bin });
    assert!(sim.clone().run_until(3.0).is_ok());
    sim.run_until(1.0).unwrap();
    assert!(sim.clone().run_until(3.0).unwrap_err().to_string().contains("needs `Clone`"));
}

#[test]
fn exact_time_takes_a_duration_and_a_change_can_be_delayed() {
    coupled! {
        struct Timer { #[param] rung: Vec<Nanos> }
        time = Nanos;
        in(set: u64);
        change(ring: u64);
        self.set.after_with(|millis| Duration::from_millis(*millis)) -> self.ring;
    }
    impl Timer {
        fn ring(timer: &mut Editor<'_, Self>, _: u64) {
            let now = timer.now();
            timer.rung.push(now);
        }
    }
    let mut sim = Simulation::new(Classic(Timer { rung: vec![] }));
    sim.schedule(Nanos::from_millis(100), |input| input.set.extend([200, 100])).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.model().rung, [200, 300].map(Nanos::from_millis));
}
