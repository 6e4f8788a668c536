//! Errors do not depend on the partitioning, and what cannot work is refused.

use std::panic::catch_unwind;

use devs_core::partition::{Partitioned, Partitions};
use devs_core::{Cause, Named, prelude::*};

use crate::net::{Case, Flaw, Net, WAYS, partitions, plain, split};

#[test]
fn the_first_error_and_all_before_it_are_the_same() {
    use Flaw::{Fails, SendsNowhere, SendsTooSoon, Spins};
    let kinds: [(f64, &[Flaw], &str); 6] = [
        (0.0, &[Fails], "at time 0"),
        (7.0, &[Fails], "a flaw"),
        (7.0, &[SendsNowhere], "index 99 is out of range"),
        (7.0, &[SendsTooSoon], "is 1; it must be at least the lookahead of 2"),
        (7.0, &[Spins], "a zero-time loop"),
        (7.0, &[Fails, SendsNowhere, SendsTooSoon], "at time"),
    ];
    for (from, flaws, cause) in kinds {
        let mut failed = 0;
        for case in (5..11).map(|seed| Case { seed, flaws: Some((from, flaws)) }) {
            let one = split(&case, (1, false), 20.0);
            failed += usize::from(one.end.as_ref().is_err_and(|error| error.contains(cause)));
            for way in WAYS {
                let seen = split(&case, way, 20.0);
                assert_eq!(seen.end, one.end, "{case:?} on {way:?}");
                assert!(seen == one, "{case:?} on {way:?}");
            }
            if flaws == [SendsNowhere] || from == 0.0 {
                let expected = plain(&case, 20.0);
                assert_eq!((one.end, one.outputs), (expected.end, expected.outputs), "{case:?}");
            }
        }
        assert!(failed >= 4, "{cause}");
    }
}

#[test]
fn a_short_delay_is_an_error_of_an_ordinary_run_too() {
    let mut run = Net::simulation(&Case::sound(8)).unwrap();
    run.run_until(5.0).unwrap();
    run.edit(|net| *net.lookahead = 2.5).unwrap();
    let error = run.run_until(30.0).unwrap_err();
    assert!(matches!(error.cause(), &Cause::ShortDelay { delay: 2.0, lookahead: 2.5, .. }), "{error}");
}

#[test]
fn a_panic_on_any_thread_reaches_the_caller() {
    let case = Case { seed: 10, flaws: Some((7.0, &[Flaw::Panics])) };
    let payload = catch_unwind(|| split(&case, (3, false), 20.0)).unwrap_err();
    assert_eq!(payload.downcast_ref(), Some(&"a flaw"));
    let by_host = || {
        partitions((3, false)).on_output(|_, _| panic!("the host")).run_until(20.0, || Net::simulation(&Case::sound(8)))
    };
    assert_eq!(catch_unwind(by_host).unwrap_err().downcast_ref(), Some(&"the host"));
}

#[atomic(states(Tick = self.period), in(beat), out(beat))]
pub struct Clock {
    period: f64,
    beats: u32,
}

impl Behavior for Clock {
    fn output(&self, _: Context<Self>, outputs: &mut Self::Outputs) {
        outputs.beat.send(());
    }

    fn internal(&mut self, _: Context<Self>) -> Next<Self> {
        Next::enter(ClockState::Tick)
    }

    fn external(&mut self, _: Context<Self>, inputs: &mut Self::Inputs) -> Next<Self> {
        self.beats += inputs.beat.len() as u32;
        Next::resume()
    }
}

coupled! {
    struct Ring<M: Model<Time = f64>> { #[partitioned(lookahead = self.lookahead)] clocks: Partitioned<M>, #[param] lookahead: f64 }
}

coupled! {
    pub struct Pair { #[partitioned(lookahead = self.delay)] clocks: Partitioned<Clock>, #[param] delay: f64 }
    clocks[0].beat.after(self.delay) -> clocks[1].beat;
}

fn clocks(period: f64) -> Partitioned<Clock> {
    Partitioned::new(2, |_| Clock { period, beats: 0 })
}

fn refusal<M>(run: Result<M, devs_core::Error>) -> String {
    run.err().expect("it is refused").to_string()
}

#[test]
fn what_cannot_work_is_refused_by_name() {
    let pair = |period, delay| Simulation::new(Pair { clocks: clocks(period), delay });
    let two = || Partitions::new(2);
    let named =
        || Ring { clocks: Partitioned::new(2, |_| Named::new("a", Clock { period: 1.0, beats: 0 })), lookahead: 1.0 };
    let stepped = || {
        let mut run = pair(1.0, 1.0);
        run.step()?;
        Ok(run)
    };
    let reads_all = || Ok(pair(clocks(1.0)[0].period, 1.0));
    let builds_two = || Ok(pair(clocks(1.0).len() as f64, 1.0));
    let uneven = || Ok(pair(1.0, if std::thread::current().name() == Some("partition 1") { 1.0 } else { 2.0 }));
    for (said, cause) in [
        (refusal(pair(1.0, 0.0).run_until(5.0)), "the lookahead is 0; it must be more than zero"),
        (refusal(two().run_until(5.0, || Ok(pair(1.0, f64::NAN)))), "the lookahead is NaN"),
        (refusal(two().run_until(5e20, || Ok(pair(1e20, 1.0)))), "and move the clock"),
        (refusal(two().run_until(-1.0, || Ok(pair(1.0, 1.0)))), "the run cannot end at -1"),
        (refusal(Partitions::new(0).run_until(5.0, || Ok(pair(1.0, 1.0)))), "1 to 1024 partitions, not 0"),
        (refusal(two().placement(|_, _, _| 2).run_until(5.0, || Ok(pair(1.0, 1.0)))), "puts member 0 on partition 2"),
        (refusal(Partitions::new(2).run_until(5.0, || Ok(Simulation::new(named())))), "cannot be `Named`"),
        (refusal(two().run_until(5.0, stepped)), "has run it"),
        (refusal(two().run_until(5.0, reads_all)), "where only 1 of the 2 are"),
        (refusal(two().run_until(5.0, builds_two)), "one `Partitioned` list"),
        (refusal(two().run_until(5.0, uneven)), "not set up alike"),
        (refusal(two().run_until(5.0, || Err("no such file".into()))), "no such file"),
    ] {
        assert!(said.contains(cause), "{said}");
    }
}

#[test]
fn a_window_that_is_too_long_is_cut_without_a_change() {
    // Each clock makes 200,000 steps within one lookahead. The beats of the times 1 to 50,000 arrive.
    let pair = || Ok(Simulation::new(Pair { clocks: clocks(1.0), delay: 200_000.0 }));
    let (run, summary) = Partitions::new(2).run_until(250_000.0, pair).unwrap();
    assert_eq!((run.model().clocks[1].beats, summary.crossed, summary.events), (50_000, 250_000, 500_000));
    assert!(summary.windows > 2 && summary.to_string().contains("many messages cross"), "{summary}");
}
