//! A second module in the same library, whose level moves between its steps: from 100, down by 1 a second.

use devs_core::ode::*;
use devs_core::prelude::*;
use devs_python::Module;
use serde::{Deserialize, Serialize};

#[atomic(states(Open = INF), in(knock), watch(level = self.level.latest()[0]))]
#[derive(Clone, Serialize, Deserialize)]
struct Silo {
    level: Solver<[f64; 1]>,
}

impl Equations for Silo {
    solver!(level: [f64; 1]);
    type Event = ();

    fn derivatives(&self, _: &Moment<Self>, _: &[f64; 1]) -> [f64; 1] {
        [-1.0]
    }

    fn on_input(&mut self, _: Context<Self>, _: &mut Self::Inputs, _: &mut [f64; 1]) -> Next<Self> {
        Next::resume()
    }
}

devs_python::module!(
    silo,
    Module::new(|_| Silo { level: Solver::new([100.0]) })
        .measure("left", |silo, _| silo.level.latest()[0])
        .table("levels", |silo, _| silo.level.latest().to_vec())
);
