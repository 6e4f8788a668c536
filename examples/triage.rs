//! One doctor, who leaves a routine patient for an urgent one and later goes on where they left off.
//!
//! ```sh
//! cargo run --release --example triage
//! cargo run --release --example triage -- --replications 20 --sweep urgent=0.1,0.2,0.3
//! ```

use std::process::ExitCode;

use devs_core::blocks::*;
use devs_core::cli::Program;
use devs_core::prelude::*;
use devs_core::random::Random;
use serde::{Deserialize, Serialize};

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Ward { routine: Arrivals, urgent: Arrivals, doctor: Station }
    routine.job -> doctor.job;
    urgent.job.map(|patient| Visit::new(patient).class(1).priority(1)) -> doctor.visit;
}

/// One doctor, who leaves a routine patient for an urgent one and later goes on where they left off.
#[derive(Clone, clap::Args, Serialize, Deserialize)]
struct Options {
    /// Urgent patients in a unit of time, on average
    #[arg(long, default_value_t = 0.3, value_name = "RATE")]
    urgent: f64,
    /// Routine patients in a unit of time, on average
    #[arg(long, default_value_t = 0.5, value_name = "RATE")]
    routine: f64,
    /// How long a patient needs the doctor, on average
    #[arg(long, default_value_t = 1.0, value_name = "MEAN")]
    service: f64,
}

fn triage(seed: u64, options: &Options) -> Result<Ward, String> {
    let door = |flag, rate: f64, stream| match rate >= 0.0 && rate.is_finite() {
        true => Ok(Arrivals::timetable(Timetable::new([(0.0, rate)]), Random::new(seed, stream))),
        false => Err(format!("{flag} must be a number that is not negative, not {rate}")),
    };
    if !(options.service > 0.0 && options.service.is_finite()) {
        return Err(format!("--service must be a positive number, not {}", options.service));
    }
    let service = Durations::exponential(options.service, Random::new(seed, 2));
    Ok(Ward {
        routine: door("--routine", options.routine, 0)?,
        urgent: door("--urgent", options.urgent, 1)?,
        doctor: Station::new(1, service).preemptive(Interruption::Resume),
    })
}

/// The mean time in the ward.
fn stay<const CLASS: usize>(ward: &Ward, _: f64) -> f64 {
    ward.doctor.statistics().class(CLASS).stay.mean()
}

fn main() -> ExitCode {
    Program::try_with_options(triage)
        .measure("urgent", stay::<1>)
        .measure("routine", stay::<0>)
        .until(1_000_000.0)
        .run()
}

#[cfg(test)]
mod tests {
    use devs_core::stats::Tally;

    use super::*;

    const BUSY: Options = Options { urgent: 0.3, routine: 0.5, service: 1.0 };

    #[track_caller]
    fn assert_agrees(options: &Options, measure: fn(&Ward, f64) -> f64, theory: f64) {
        let run = |seed| {
            let mut simulation = Simulation::new(triage(seed, options).unwrap());
            simulation.run_until(10_000.0).unwrap();
            measure(simulation.model(), simulation.now())
        };
        let interval = (0..20).map(run).collect::<Tally>().confidence_interval(0.999).unwrap();
        assert!(interval.contains(theory) && interval.half_width() < 0.12 * theory, "{interval} against {theory}");
    }

    #[test]
    fn it_agrees_with_the_formula_for_preemptive_resume() {
        assert_agrees(&BUSY, stay::<1>, 1.428_571);
        assert_agrees(&BUSY, stay::<0>, 7.142_857);
    }

    #[test]
    fn without_urgent_patients_it_is_m_m_1() {
        assert_agrees(&Options { urgent: 0.0, ..BUSY }, stay::<0>, 2.0);
    }

    #[test]
    fn a_bad_option_is_named() {
        assert!(triage(0, &Options { urgent: -1.0, ..BUSY }).err().unwrap().starts_with("--urgent"));
    }
}
