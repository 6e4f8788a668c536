//! Models and their messages declared inside a function.

use devs_core::prelude::*;

/// Runs them, and counts the messages that arrive.
#[must_use]
pub fn count() -> Option<u32> {
    const PERIOD: f64 = 2.0;

    struct Tick(u32);

    #[atomic(states(Wait = PERIOD), out(tick: Tick))]
    struct Clock;

    #[behavior]
    impl Clock {
        #[output(Wait => tick)]
        fn tick() -> Tick {
            Tick(1)
        }

        #[internal(Wait => Wait)]
        fn again();
    }

    #[atomic(states(Listen = INF), in(tick: Tick))]
    struct Counter<T>(T);

    #[behavior]
    impl<T: std::ops::AddAssign<u32>> Counter<T> {
        #[external(_, tick => resume)]
        fn count(&mut self, Tick(count): Tick) {
            self.0 += count;
        }
    }

    coupled! {
        struct Bench { clock: Clock, counter: Counter<u32> }
        clock.tick -> counter.tick;
    }

    let mut sim = Simulation::new(Bench { clock: Clock, counter: Counter(0) });
    sim.run_until(7.0).ok().map(|_| sim.model().counter.0)
}

#[test]
fn the_messages_arrive() {
    assert_eq!(count(), Some(3));
}
