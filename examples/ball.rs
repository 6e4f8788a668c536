//! A bouncing ball: two equations, and an event when its height falls to zero.
//!
//! ```sh
//! cargo run --example ball -- --height 2 --restitution 0.8 --report ball.html
//! ```
//!
//! Each bounce sends the speed of the impact. The bounces get ever shorter, so below a micrometre a second it rests.

use std::process::ExitCode;

use devs_core::cli::Program;
use devs_core::ode::{Conditions, Equations, Moment, Solver, solver};
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

/// In metres and seconds.
const GRAVITY: f64 = 9.81;
const LEAST_SPEED: f64 = 1e-6;

#[atomic(
    states(Flying = INF, Resting = INF),
    out(impact: f64),
    watch(height = self.motion.latest()[0], speed = self.motion.latest()[1])
)]
#[derive(Clone, Serialize, Deserialize)]
struct Ball {
    motion: Solver<[f64; 2]>,
    restitution: f64,
}

impl Equations for Ball {
    solver!(motion: [f64; 2]);
    type Event = ();

    fn derivatives(&self, at: &Moment<Self>, &[_, speed]: &[f64; 2]) -> [f64; 2] {
        match at.state() {
            BallState::Flying => [speed, -GRAVITY],
            BallState::Resting => [0.0, 0.0],
        }
    }

    fn conditions(&self, _: &Moment<Self>, &[height, _]: &[f64; 2], when: &mut Conditions<Self>) {
        when.falls((), height);
    }

    fn event_output(&self, _: Context<Self>, (): (), &[_, speed]: &[f64; 2], out: &mut BallOutputs) {
        out.impact.send(-speed);
    }

    fn on_event(&mut self, _: Context<Self>, (): (), [height, speed]: &mut [f64; 2]) -> Next<Self> {
        (*height, *speed) = (0.0, -self.restitution * *speed);
        if *speed >= LEAST_SPEED {
            return Next::resume();
        }
        *speed = 0.0;
        Next::enter(BallState::Resting)
    }
}

#[derive(clap::Args)]
struct Options {
    /// From where it is dropped, in metres
    #[arg(long, default_value_t = 1.0, allow_negative_numbers = true)]
    height: f64,
    /// The share of its speed that it keeps at a bounce, from 0 to 1
    #[arg(long, default_value_t = 0.7, allow_negative_numbers = true)]
    restitution: f64,
}

fn ball(_seed: u64, &Options { height, restitution }: &Options) -> Result<Ball, String> {
    if !(height > 0.0 && height.is_finite()) {
        return Err(format!("--height must be finite and above 0, not {height}"));
    }
    if !(0.0..=1.0).contains(&restitution) {
        return Err(format!("--restitution must be from 0 to 1, not {restitution}"));
    }
    Ok(Ball { motion: Solver::new([height, 0.0]), restitution })
}

fn main() -> ExitCode {
    Program::try_with_options(ball).about("A ball that bounces until it rests").until(10.0).run()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn impacts(height: f64, restitution: f64) -> Vec<f64> {
        let mut sim = Simulation::new(ball(0, &Options { height, restitution }).unwrap());
        let mut times = Vec::new();
        sim.run_until_with(1000.0, |time, _| times.push(time)).unwrap();
        assert_eq!((sim.next_time(), sim.model().motion.at(1000.0)), (INF, [0.0, 0.0]));
        times
    }

    #[test]
    fn the_flights_are_a_geometric_series_and_then_it_rests() {
        for (height, restitution) in [(1.0, 0.7), (2.0, 0.99), (100.0, 0.1), (1.0, 0.0)] {
            let fall = (2.0 * height / GRAVITY).sqrt();
            let times = impacts(height, restitution);
            assert!((times[0] - fall).abs() < 1e-12);
            assert!((times[times.len() - 1] - fall * (1.0 + restitution) / (1.0 - restitution)).abs() < 1e-4);
        }
        assert!((impacts(1.0, 0.7)[9] - 2.47360446364).abs() < 1e-10);
    }

    #[test]
    fn options_out_of_range_are_refused() {
        assert!(ball(0, &Options { height: -1.0, restitution: 0.5 }).is_err());
        assert!(ball(0, &Options { height: 1.0, restitution: 1.5 }).is_err());
    }
}
