//! The hook through which a run is watched.

use super::links::Wiring;
use super::path::Path;
use crate::model::time::Time;
#[cfg(feature = "alloc")]
use alloc::{boxed::Box, vec::Vec};
use core::fmt::Debug;

/// Watches a run. Attach one with [`Simulation::with_observer`](crate::Simulation::with_observer).
///
/// A closure that takes an [`Event`] is an observer, and so is an `Option`, a pair or a `Vec` of observers. The
/// default, `()`, watches nothing and costs nothing.
pub trait Observer<T: Time = f64> {
    /// Called for everything that happens, in order.
    fn observe(&mut self, event: &Event<'_, T>);

    /// Whether it wants events at all. The answer must not change within a step.
    #[inline]
    fn is_active(&self) -> bool {
        true
    }

    /// Whether it wants the events of `detail` too, which cost extra. By default it does not. An observer that is not
    /// active wants none, and the answer must not change within a step.
    #[inline]
    fn wants(&self, detail: Detail) -> bool {
        let _ = detail;
        false
    }

    /// The clock has moved on to `now` without a step, as at the end of
    /// [`run_until`](crate::Simulation::run_until).
    #[inline]
    fn clock_moved(&mut self, now: T) {
        let _ = now;
    }
}

/// Events that only an observer who [wants](Observer::wants) them gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// [`EventKind::Value`].
    Values,
    /// What the report needs to draw links.
    #[doc(hidden)]
    Links,
}

/// One thing that happened to one model.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Event<'a, T = f64> {
    /// The number of the step, from 1. Between steps it is the number of steps made.
    pub step: u64,
    /// The simulated time.
    pub time: T,
    /// Where the model is.
    pub path: &'a Path<'a>,
    /// The name of the model's type.
    pub model: &'a str,
    /// What happened.
    pub kind: EventKind<'a, T>,
}

/// What happened. A message that is not `Debug` shows as the name of its type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum EventKind<'a, T = f64> {
    /// An atomic model was born or added, or was there when the observer came.
    #[non_exhaustive]
    Start {
        /// Its state.
        state: &'a str,
        /// The time of its next internal transition.
        deadline: T,
    },
    /// An atomic model was removed, or its lifetime ended.
    End,
    /// A model, atomic or coupled, sent a message, whether or not it reaches anybody.
    #[non_exhaustive]
    Output {
        /// The output port.
        port: &'a str,
        /// The message.
        message: &'a dyn Debug,
    },
    /// A model, atomic or coupled, got a message.
    #[non_exhaustive]
    Input {
        /// The input port.
        port: &'a str,
        /// The message.
        message: &'a dyn Debug,
    },
    /// An atomic model had no rule for a message that it got.
    #[non_exhaustive]
    Ignored {
        /// The input port.
        port: &'a str,
        /// The message.
        message: &'a dyn Debug,
    },
    /// A message set out for this model along a coupling with a delay, or was under way when the observer came.
    #[non_exhaustive]
    Delayed {
        /// The port that it goes to: an input, or an output of the coupled model that has the coupling.
        port: &'a str,
        /// The message.
        message: &'a dyn Debug,
        /// The time at which it arrives.
        arrival: T,
    },
    /// A message came for a model that is not there: outside its lifetime, an `Option` that is `None`, or one that
    /// was removed while the message was under way.
    #[non_exhaustive]
    Discarded {
        /// The input port.
        port: &'a str,
        /// The message.
        message: &'a dyn Debug,
    },
    /// An atomic model made a transition.
    #[non_exhaustive]
    Transition {
        /// Which of the three.
        kind: TransitionKind,
        /// The state before.
        from: &'a str,
        /// The state after.
        to: &'a str,
        /// The time of its next internal transition.
        deadline: T,
        /// Whether several messages each fired a rule that does not resume, and one of those left the state. All of
        /// them met the same state, which they do not under `#[behavior(in_turn)]`.
        clash: bool,
    },
    /// A value that a model, atomic or coupled, declares with `watch(...)` has changed, or is told for the first time.
    /// See [`Detail::Values`].
    #[non_exhaustive]
    Value {
        /// Its name.
        name: &'a str,
        /// What it is now.
        value: f64,
    },
    /// A coupled model was there when the observer came, was born or was changed, so its links may be new.
    #[doc(hidden)]
    Links(Wiring<'a>),
}

/// The three transitions of Parallel DEVS.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TransitionKind {
    /// The deadline came.
    Internal,
    /// Input came.
    External,
    /// Both came at once.
    Confluent,
}

impl<T: Time> Observer<T> for () {
    #[inline]
    fn observe(&mut self, _: &Event<'_, T>) {}

    #[inline]
    fn is_active(&self) -> bool {
        false
    }
}

impl<T: Time, F: FnMut(&Event<'_, T>)> Observer<T> for F {
    fn observe(&mut self, event: &Event<'_, T>) {
        self(event);
    }
}

impl<T: Time, O: Observer<T>> Observer<T> for Option<O> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.iter_mut().for_each(|observer| pass_on(observer, event));
    }

    #[inline]
    fn is_active(&self) -> bool {
        self.as_ref().is_some_and(O::is_active)
    }

    #[inline]
    fn wants(&self, detail: Detail) -> bool {
        self.as_ref().is_some_and(|observer| observer.wants(detail))
    }

    fn clock_moved(&mut self, now: T) {
        self.iter_mut().for_each(|observer| observer.clock_moved(now));
    }
}

impl<T: Time, A: Observer<T>, B: Observer<T>> Observer<T> for (A, B) {
    fn observe(&mut self, event: &Event<'_, T>) {
        pass_on(&mut self.0, event);
        pass_on(&mut self.1, event);
    }

    #[inline]
    fn is_active(&self) -> bool {
        self.0.is_active() || self.1.is_active()
    }

    #[inline]
    fn wants(&self, detail: Detail) -> bool {
        self.0.wants(detail) || self.1.wants(detail)
    }

    fn clock_moved(&mut self, now: T) {
        self.0.clock_moved(now);
        self.1.clock_moved(now);
    }
}

#[cfg(feature = "alloc")]
impl<T: Time, O: Observer<T>> Observer<T> for Vec<O> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.iter_mut().for_each(|observer| pass_on(observer, event));
    }

    #[inline]
    fn is_active(&self) -> bool {
        self.iter().any(O::is_active)
    }

    #[inline]
    fn wants(&self, detail: Detail) -> bool {
        self.iter().any(|observer| observer.wants(detail))
    }

    fn clock_moved(&mut self, now: T) {
        self.iter_mut().for_each(|observer| observer.clock_moved(now));
    }
}

macro_rules! boxed {
    ($($observer:ty),*) => {$(
        #[cfg(feature = "alloc")]
        impl<T: Time> Observer<T> for Box<$observer> {
            fn observe(&mut self, event: &Event<'_, T>) {
                (**self).observe(event);
            }

            fn is_active(&self) -> bool {
                (**self).is_active()
            }

            fn wants(&self, detail: Detail) -> bool {
                (**self).wants(detail)
            }

            fn clock_moved(&mut self, now: T) {
                (**self).clock_moved(now);
            }
        }
    )*};
}

// `Box<O>` in general would overlap with closures.
boxed!(dyn Observer<T> + '_, dyn Observer<T> + Send + '_);

/// An observer that belongs to somebody else.
pub(crate) struct Borrowed<'a, O: ?Sized>(pub(crate) &'a mut O);

impl<T: Time, O: Observer<T> + ?Sized> Observer<T> for Borrowed<'_, O> {
    fn observe(&mut self, event: &Event<'_, T>) {
        self.0.observe(event);
    }

    #[inline]
    fn is_active(&self) -> bool {
        self.0.is_active()
    }

    #[inline]
    fn wants(&self, detail: Detail) -> bool {
        self.0.wants(detail)
    }

    fn clock_moved(&mut self, now: T) {
        self.0.clock_moved(now);
    }
}

fn pass_on<T: Time>(observer: &mut impl Observer<T>, event: &Event<'_, T>) {
    let is_wanted = match event.kind {
        EventKind::Value { .. } => observer.wants(Detail::Values),
        EventKind::Links(_) => observer.wants(Detail::Links),
        _ => observer.is_active(),
    };
    if is_wanted {
        observer.observe(event);
    }
}
