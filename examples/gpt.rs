//! Generator, processor, transducer: the textbook model under test in an experimental frame.
//!
//! The frame makes the jobs, watches what comes back, and ends the experiment. The processor knows nothing of it.
//!
//! ```sh
//! cargo run --example gpt -- --period 1 --processing-time 2.5 --report gpt.html
//! ```

use std::process::ExitCode;

use devs_core::cli::Program;
use devs_core::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
struct Job {
    id: u64,
    created: f64,
}

#[atomic(states(Active = self.period, Stopped = INF), in(stop), out(job: Job))]
#[derive(Clone, Serialize, Deserialize)]
struct Generator {
    period: f64,
    sent: u64,
}

#[behavior]
impl Generator {
    #[output(Active => job)]
    fn make(&self, cx: Context<Self>) -> Job {
        Job { id: self.sent, created: cx.now() }
    }

    #[internal(Active => Active)]
    fn count(&mut self) {
        self.sent += 1;
    }

    #[external(Active, stop => Stopped)]
    fn halt();
}

/// Works on one job at a time, and turns away those that come meanwhile.
#[atomic(states(Idle = INF, Busy = self.processing_time), in(job: Job), out(done: Job))]
#[derive(Clone, Serialize, Deserialize)]
struct Processor {
    processing_time: f64,
    current: Option<Job>,
    refused: u64,
}

#[behavior(in_turn)]
impl Processor {
    #[external(Idle, job => Busy)]
    fn take(&mut self, job: Job) {
        self.current = Some(job);
    }

    #[external(_, job => resume)]
    fn refuse(&mut self) {
        self.refused += 1;
    }

    #[output(Busy => done)]
    fn deliver(&self) -> Option<Job> {
        self.current
    }

    #[internal(Busy => Idle)]
    fn finish(&mut self) {
        self.current = None;
    }
}

/// Measures up to and including the end of the observation time, and then says stop.
#[atomic(
    states(Observing = self.observation_time, Reporting = 0, Finished = INF),
    in(arrived: Job, solved: Job),
    out(stop, throughput: f64, turnaround: f64)
)]
#[derive(Clone, Default, Serialize, Deserialize)]
struct Transducer {
    observation_time: f64,
    arrived: u64,
    solved: u64,
    total_turnaround: f64,
}

#[behavior]
impl Transducer {
    #[external(Observing | Reporting, arrived => resume)]
    fn count_arrival(&mut self) {
        self.arrived += 1;
    }

    #[external(Observing | Reporting, solved => resume)]
    fn count_solution(&mut self, job: Job, cx: Context<Self>) {
        self.solved += 1;
        self.total_turnaround += cx.now() - job.created;
    }

    // Reporting one step later lets in the jobs of the last instant.
    #[internal(Observing => Reporting)]
    fn close();

    #[output(Reporting => stop)]
    fn stop();

    #[output(Reporting => throughput)]
    fn throughput(&self) -> f64 {
        self.solved as f64 / self.observation_time
    }

    #[output(Reporting if self.solved > 0 => turnaround)]
    fn turnaround(&self) -> f64 {
        self.total_turnaround / self.solved as f64
    }

    #[internal(Reporting => Finished)]
    fn finish();
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Frame {
        generator: Generator,
        transducer: Transducer,
    }
    in(solved: Job);
    out(job: Job, throughput: f64, turnaround: f64);
    generator.job -> self.job;
    generator.job -> transducer.arrived;
    self.solved -> transducer.solved;
    transducer.stop -> generator.stop;
    transducer.throughput -> self.throughput;
    transducer.turnaround -> self.turnaround;
}

coupled! {
    #[derive(Clone, Serialize, Deserialize)]
    struct Experiment {
        frame: Frame,
        processor: Processor,
    }
    out(throughput: f64, turnaround: f64);
    frame.job -> processor.job;
    processor.done -> frame.solved;
    frame.throughput -> self.throughput;
    frame.turnaround -> self.turnaround;
}

/// A processor under test in an experimental frame.
#[derive(clap::Args)]
struct Options {
    /// The time between jobs
    #[arg(long, default_value_t = 1.0, value_name = "TIME")]
    period: f64,
    /// The time that a job takes
    #[arg(long, default_value_t = 2.5, value_name = "TIME")]
    processing_time: f64,
    /// How long the frame watches
    #[arg(long, default_value_t = 100.0, value_name = "TIME")]
    observation_time: f64,
}

fn experiment(&Options { period, processing_time, observation_time }: &Options) -> Experiment {
    Experiment {
        frame: Frame {
            generator: Generator { period, sent: 0 },
            transducer: Transducer { observation_time, ..Transducer::default() },
        },
        processor: Processor { processing_time, current: None, refused: 0 },
    }
}

fn main() -> ExitCode {
    Program::with_options(|_seed, options| experiment(options))
        .measure("arrived", |model, _| model.frame.transducer.arrived as f64)
        .measure("solved", |model, _| model.frame.transducer.solved as f64)
        .measure("refused", |model, _| model.processor.refused as f64)
        .run()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Jobs arrived, solved and refused, and the throughput and turnaround that are reported at time 100.
    fn results(period: f64, processing_time: f64) -> ([u64; 3], Vec<f64>) {
        let mut simulation = Simulation::new(experiment(&Options { period, processing_time, observation_time: 100.0 }));
        let mut report = Vec::new();
        let stop = simulation.run_until_with(INF, |time, out| {
            assert_eq!(time, 100.0);
            report.extend(out.throughput.drain().chain(out.turnaround.drain()));
        });
        assert_eq!(stop.unwrap(), Stop::Passive);
        let Experiment { frame, processor } = simulation.model();
        ([frame.transducer.arrived, frame.transducer.solved, processor.refused], report)
    }

    #[test]
    fn a_slow_processor_takes_every_third_job() {
        // It starts at 1, 4, ..., 100, and the last of these 34 jobs ends too late to count.
        assert_eq!(results(1.0, 2.5), ([100, 33, 66], vec![0.33, 2.5]));
    }

    #[test]
    fn a_job_that_comes_just_as_one_ends_is_taken() {
        assert_eq!(results(2.0, 2.0), ([50, 49, 0], vec![0.49, 2.0]));
    }
}
