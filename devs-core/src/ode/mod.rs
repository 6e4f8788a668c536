//! Atomic models whose values follow ordinary differential equations between their events.
//!
//! Declare the model with `#[atomic]`, give it a [`Solver`] as a field, and implement [`Equations`] in the place of
//! [`Behavior`](crate::Behavior).
//!
//! ```
//! use devs_core::ode::{Conditions, Equations, Moment, Solver, solver};
//! use devs_core::prelude::*;
//!
//! #[atomic(states(Cooling = INF), out(drinkable))]
//! struct Tea { degrees: Solver<[f64; 1]> }
//!
//! impl Equations for Tea {
//!     solver!(degrees: [f64; 1]);
//!     type Event = ();
//!
//!     fn derivatives(&self, _: &Moment<Self>, &[degrees]: &[f64; 1]) -> [f64; 1] {
//!         [(20.0 - degrees) / 600.0]
//!     }
//!
//!     fn conditions(&self, _: &Moment<Self>, &[degrees]: &[f64; 1], when: &mut Conditions<Self>) {
//!         when.falls((), degrees - 60.0);
//!     }
//!
//!     fn event_output(&self, _: Context<Self>, _: (), _: &[f64; 1], out: &mut TeaOutputs) {
//!         out.drinkable.send(());
//!     }
//! }
//!
//! let mut sim = Simulation::new(Tea { degrees: Solver::new([100.0]) });
//! let mut ready = 0.0;
//! sim.run_until_with(900.0, |time, _| ready = time)?;
//! assert!((ready - 600.0 * 2f64.ln()).abs() < 0.01);
//! # Ok::<(), devs_core::Error>(())
//! ```

// The methods and their linear algebra are written here because a model must be cloned and saved in the middle of a
// step, and must not allocate. diffsol's solvers borrow their problem. nalgebra could factor the matrices, but is a
// large crate to build for the fifty lines of `linear`.
//
// Only `+ - * /` and `sqrt` are used, which IEEE 754 rounds alike everywhere.

mod conditions;
mod crossing;
mod explicit;
mod fault;
mod implicit;
mod linear;
mod planning;
mod solver;
mod step;
mod system;
mod track;
mod transitions;
mod values;

pub use conditions::Conditions;
pub use solver::Solver;
pub use system::Moment;
pub use values::Values;

use crate::{Atomic, Context, Next};
use core::fmt::Debug;
use core::hash::Hash;

/// What an atomic model with continuous values does. Whatever implements it is a [`Behavior`](crate::Behavior).
///
/// The model's states and deadlines mean what they always do, and each `on_` function is a transition. It gets the
/// values at its instant, may change them and any field, and returns a [`Next`]. The solver's own steps do not count
/// as transitions in a [`Context`].
///
/// At one instant the deadline comes first, then the events in the order of their conditions, each in a step of its
/// own. Input comes after the first of these.
pub trait Equations: Atomic {
    /// `[f64; N]` or `Vec<f64>`. [`solver!`] writes it.
    type Values: Values;
    /// Names the conditions: an enum, a number, or `()`.
    type Event: Copy + Debug + Hash;

    /// The field that holds the values. [`solver!`] writes it.
    fn solver(&self) -> &Solver<Self::Values>;

    /// The same field. [`solver!`] writes it.
    fn solver_mut(&mut self) -> &mut Solver<Self::Values>;

    /// How fast each value changes, by the second.
    ///
    /// The solver calls it at trial points, also a little beyond a crossing. It should be smooth: where the equations
    /// switch, list a condition and switch on a state or a field.
    fn derivatives(&self, at: &Moment<Self>, values: &Self::Values) -> Self::Values;

    /// Lists the conditions to watch. Which are listed may depend on the state and the fields, but not on the values
    /// or the time. By default there are none.
    fn conditions(&self, at: &Moment<Self>, values: &Self::Values, when: &mut Conditions<'_, Self>) {
        let _ = (at, values, when);
    }

    /// The model joins a run. By default it enters its first state.
    fn on_start(&mut self, cx: Context<Self>, values: &mut Self::Values) -> Next<Self> {
        let _ = values;
        Next::enter(cx.state())
    }

    /// Sends messages when a condition is met, just before [`on_event`](Self::on_event). By default it sends none.
    fn event_output(&self, cx: Context<Self>, event: Self::Event, values: &Self::Values, out: &mut Self::Outputs) {
        let _ = (cx, event, values, out);
    }

    /// A condition is met. By default the model resumes.
    fn on_event(&mut self, cx: Context<Self>, event: Self::Event, values: &mut Self::Values) -> Next<Self> {
        let _ = (cx, event, values);
        Next::resume()
    }

    /// Sends messages at the state's deadline, just before [`on_deadline`](Self::on_deadline). By default it sends
    /// none.
    fn deadline_output(&self, cx: Context<Self>, values: &Self::Values, out: &mut Self::Outputs) {
        let _ = (cx, values, out);
    }

    /// The state's deadline has come. By default that is an error: a model with a finite deadline must write this.
    fn on_deadline(&mut self, cx: Context<Self>, values: &mut Self::Values) -> Next<Self> {
        let _ = (cx, values);
        Next::fail("the deadline has come, but the model's `Equations` have no `on_deadline`")
    }

    /// Input has come. By default the model ignores it and resumes.
    fn on_input(&mut self, cx: Context<Self>, input: &mut Self::Inputs, values: &mut Self::Values) -> Next<Self> {
        let _ = (cx, input, values);
        Next::resume().__ignoring_rest()
    }

    /// The model leaves the run, and its values stay as they are now. By default it does nothing.
    fn on_end(&mut self, cx: Context<Self>, values: &Self::Values) {
        let _ = (cx, values);
    }
}

#[doc(hidden)]
#[macro_export]
macro_rules! __ode_solver {
    ($field:tt: $values:ty) => {
        type Values = $values;

        #[inline]
        fn solver(&self) -> &$crate::ode::Solver<$values> {
            &self.$field
        }

        #[inline]
        fn solver_mut(&mut self) -> &mut $crate::ode::Solver<$values> {
            &mut self.$field
        }
    };
}

/// In an `impl Equations`, names the field that is the [`Solver`] and the type of its values:
/// `solver!(motion: [f64; 2]);`.
#[doc(inline)]
pub use __ode_solver as solver;
