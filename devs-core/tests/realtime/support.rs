//! A fake clock, and a model with a timer and an input.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use devs_core::prelude::*;
use devs_core::realtime::Clock;

type Alarm = (Duration, Box<dyn FnOnce()>);

/// Skips ahead instead of sleeping. Its clones share one time.
#[derive(Clone, Default)]
pub struct FakeClock {
    time: Rc<Cell<Duration>>,
    alarms: Rc<RefCell<VecDeque<Alarm>>>,
    /// How much too long each sleep is.
    pub oversleep: Duration,
}

impl FakeClock {
    pub fn seconds(&self) -> f64 {
        self.time.get().as_secs_f64()
    }

    pub fn pass(&self, seconds: f64) {
        self.time.set(self.time.get() + Duration::from_secs_f64(seconds));
    }

    /// Stands in for another thread, which does `action` and wakes the sleeper. Alarms are to be set in order.
    pub fn at(&self, seconds: f64, action: impl FnOnce() + 'static) {
        self.alarms.borrow_mut().push_back((Duration::from_secs_f64(seconds), Box::new(action)));
    }
}

impl Clock for FakeClock {
    fn now(&mut self) -> Duration {
        self.time.get()
    }

    fn sleep_until(&mut self, deadline: Option<Duration>) {
        let alarm = self.alarms.borrow_mut().pop_front_if(|(time, _)| deadline.is_none_or(|deadline| *time < deadline));
        match alarm {
            Some((time, action)) => {
                self.time.set(time.max(self.time.get()));
                action();
            }
            None => self.time.set(deadline.expect("the run would sleep for ever") + self.oversleep),
        }
    }
}

#[atomic(states(Wait = self.period), in(note: u32), out(tick), time = T)]
pub struct Ticker<T: Time> {
    period: T,
    pub notes: Vec<(T, u32)>,
}

impl<T: Time> Behavior for Ticker<T> {
    fn output(&self, _: Context<Self>, out: &mut Self::Outputs) {
        out.tick.send(());
    }

    fn internal(&mut self, cx: Context<Self>) -> Next<Self> {
        Next::enter(cx.state())
    }

    fn external(&mut self, cx: Context<Self>, input: &mut Self::Inputs) -> Next<Self> {
        self.notes.extend(input.note.drain().map(|note| (cx.now(), note)));
        Next::resume()
    }
}

pub fn ticker<T: Time>(period: T) -> Simulation<Ticker<T>> {
    Simulation::new(Ticker { period, notes: Vec::new() })
}
