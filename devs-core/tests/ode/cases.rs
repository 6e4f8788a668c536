//! The two stiff models that the tests and the benchmark share.

use devs_core::ode::{Conditions, Equations, Moment, Solver, solver};
use devs_core::prelude::*;

/// x' = v, v' = μ(1 − x²)v − x. It says when x is zero.
#[atomic(states(Swinging = INF), out(zero))]
pub struct VanDerPol {
    pub motion: Solver<[f64; 2]>,
    pub mu: f64,
}

impl Equations for VanDerPol {
    solver!(motion: [f64; 2]);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, &[x, v]: &[f64; 2]) -> [f64; 2] {
        [v, self.mu * (1.0 - x * x) * v - x]
    }

    fn conditions(&self, _: &Moment<Self>, &[x, _]: &[f64; 2], when: &mut Conditions<Self>) {
        when.crosses((), x);
    }

    fn event_output(&self, _: Context<Self>, (): (), _: &[f64; 2], out: &mut VanDerPolOutputs) {
        out.zero.send(());
    }
}

/// A buck converter whose switch and diode are resistors. It says when the diode turns itself off.
#[atomic(states(Closed = T::from_secs_f64(5e-5), Open = T::from_secs_f64(5e-5)), out(turned_off), time = T)]
pub struct Buck<T: Time> {
    /// The current in the coil, and the voltage on the capacitor.
    pub circuit: Solver<[f64; 2]>,
    conducts: bool,
    time: std::marker::PhantomData<T>,
}

impl<T: Time> Buck<T> {
    pub fn new(circuit: Solver<[f64; 2]>) -> Self {
        Self { circuit, conducts: false, time: std::marker::PhantomData }
    }

    fn diode_current(&self, at: &Moment<Self>, coil: f64) -> f64 {
        let switch = resistance(at.state() == BuckState::Closed);
        (coil * switch - 24.0) / (switch + resistance(self.conducts))
    }
}

fn resistance(is_on: bool) -> f64 {
    if is_on { 1e-5 } else { 1e5 }
}

impl<T: Time> Equations for Buck<T> {
    solver!(circuit: [f64; 2]);
    type Event = ();

    fn derivatives(&self, at: &Moment<Self>, &[coil, voltage]: &[f64; 2]) -> [f64; 2] {
        [(-self.diode_current(at, coil) * resistance(self.conducts) - voltage) * 1e4, (coil - voltage / 10.0) * 1e4]
    }

    fn conditions(&self, at: &Moment<Self>, &[coil, _]: &[f64; 2], when: &mut Conditions<Self>) {
        let current = self.diode_current(at, coil);
        if self.conducts { when.falls((), current) } else { when.rises((), current) }
    }

    fn event_output(&self, cx: Context<Self>, (): (), _: &[f64; 2], out: &mut Self::Outputs) {
        if self.conducts && cx.state() == BuckState::Open {
            out.turned_off.send(());
        }
    }

    fn on_event(&mut self, _: Context<Self>, (): (), _: &mut [f64; 2]) -> Next<Self> {
        self.conducts = !self.conducts;
        Next::resume()
    }

    fn on_deadline(&mut self, cx: Context<Self>, _: &mut [f64; 2]) -> Next<Self> {
        Next::enter(if cx.state() == BuckState::Open { BuckState::Closed } else { BuckState::Open })
    }
}
