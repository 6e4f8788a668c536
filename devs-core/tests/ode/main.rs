//! Models of equations: known answers, conditions, life in a run, and faults.
#![cfg(all(feature = "ode", feature = "snapshot"))]

mod cases;
mod conditions;
mod faults;
mod known;
mod running;
mod watching;

use devs_core::ode::{Conditions, Equations, Moment, Solver, Values, solver};
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

fn tight<V: Values>(solver: Solver<V>) -> Solver<V> {
    solver.relative_tolerance(1e-10).absolute_tolerance(1e-12)
}

/// A solver of each method.
fn both<V: Values>(values: V) -> [Solver<V>; 2] {
    [Solver::new(values.clone()), Solver::stiff(values)]
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], relative: f64) {
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= relative * expected.abs();
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_close), "{found:?} is not {expected:?}");
}

/// The times of a run's outputs.
fn times<M: Model>(sim: &mut Simulation<M>, until: f64) -> Vec<f64> {
    let mut times = Vec::new();
    sim.run_until_with(Time::from_secs_f64(until), |time, _| times.push(time.as_secs_f64())).unwrap();
    times
}

/// Dropped from a metre above its floor. A kick sets its speed.
#[atomic(
    states(Flying = INF),
    in(kick: f64),
    out(impact: f64),
    time = T,
    watch(height = self.motion.latest()[0], speed = self.motion.latest()[1])
)]
#[derive(Clone, Serialize, Deserialize)]
#[serde(bound = "")]
struct Ball<T: Time> {
    motion: Solver<[f64; 2]>,
    drag: f64,
    restitution: f64,
    floor: f64,
    #[serde(skip)]
    time: std::marker::PhantomData<T>,
}

fn ball<T: Time>(motion: Solver<[f64; 2]>) -> Ball<T> {
    Ball { floor: motion.latest()[0] - 1.0, motion, drag: 0.0, restitution: 0.7, time: std::marker::PhantomData }
}

impl<T: Time> Equations for Ball<T> {
    solver!(motion: [f64; 2]);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, &[_, v]: &[f64; 2]) -> [f64; 2] {
        [v, -9.81 - self.drag * v * v.abs()]
    }

    fn conditions(&self, _: &Moment<Self>, &[h, _]: &[f64; 2], when: &mut Conditions<Self>) {
        when.falls((), h - self.floor);
    }

    fn event_output(&self, _: Context<Self>, (): (), &[_, v]: &[f64; 2], out: &mut Self::Outputs) {
        out.impact.send(v);
    }

    fn on_event(&mut self, _: Context<Self>, (): (), [_, v]: &mut [f64; 2]) -> Next<Self> {
        *v *= -self.restitution;
        Next::resume()
    }

    fn on_input(&mut self, _: Context<Self>, input: &mut Self::Inputs, [_, v]: &mut [f64; 2]) -> Next<Self> {
        input.kick.drain().for_each(|speed| *v = speed);
        Next::resume()
    }
}

/// One value, whose equation and conditions a test gives as functions of the time, the value and `gain`.
#[atomic(states(Going = INF), in(set: f64, gain: f64), out(event: (u8, f64)))]
#[derive(Clone)]
struct Scalar {
    value: Solver<[f64; 1]>,
    gain: f64,
    slope: fn(f64, f64, f64) -> f64,
    list: fn(f64, f64, &mut Conditions<Self>),
    react: fn(&mut Self, u8, &mut f64),
}

fn scalar(
    value: Solver<[f64; 1]>,
    slope: fn(f64, f64, f64) -> f64,
    list: fn(f64, f64, &mut Conditions<Scalar>),
) -> Scalar {
    Scalar { value, gain: 1.0, slope, list, react: |_, _, _| {} }
}

impl Equations for Scalar {
    solver!(value: [f64; 1]);
    type Event = u8;

    fn derivatives(&self, at: &Moment<Self>, &[x]: &[f64; 1]) -> [f64; 1] {
        [(self.slope)(at.seconds(), x, self.gain)]
    }

    fn conditions(&self, at: &Moment<Self>, &[x]: &[f64; 1], when: &mut Conditions<Self>) {
        (self.list)(at.seconds(), x, when);
    }

    fn event_output(&self, _: Context<Self>, event: u8, &[x]: &[f64; 1], out: &mut ScalarOutputs) {
        out.event.send((event, x));
    }

    fn on_event(&mut self, _: Context<Self>, event: u8, [x]: &mut [f64; 1]) -> Next<Self> {
        (self.react)(self, event, x);
        Next::resume()
    }

    fn on_input(&mut self, _: Context<Self>, input: &mut ScalarInputs, [x]: &mut [f64; 1]) -> Next<Self> {
        input.set.drain().for_each(|value| *x = value);
        input.gain.drain().for_each(|gain| self.gain = gain);
        Next::resume()
    }
}
