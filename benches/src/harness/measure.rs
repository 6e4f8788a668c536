//! Takes the samples for one workload, each in a process of its own, and checks their counts.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::{Engine, OURS, PLAIN, Sample};
use crate::workloads::Workload;

/// An engine that has spent this long on a workload gets no further rounds.
const BUDGET: Duration = Duration::from_secs(8);
/// A run shorter than this is repeated within its round.
const ROUND_SECONDS: &str = "0.1";
/// Some peers build the whole model on the stack, level by level. Only the pages that they touch cost memory.
const STACK_BYTES: usize = 4 << 30;

/// A sample, or why the engine leaves the workload out.
type Answer = Result<Sample, String>;

/// Every engine's result on one workload.
pub(super) struct Comparison {
    pub(super) workload: Workload,
    pub(super) entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub(super) engine: &'static str,
    pub(super) rounds: usize,
    pub(super) median: Answer,
}

#[derive(Clone, Default)]
struct Rounds {
    samples: Vec<Sample>,
    spent: Duration,
    left_out: Option<String>,
}

impl Comparison {
    /// The engines take turns, so that a noisy spell on the machine falls on all of them.
    pub(super) fn measure(workload: Workload, engines: &[Engine], rounds: u16) -> Result<Self, String> {
        let mut taken = vec![Rounds::default(); engines.len()];
        let mut agreed = None;
        for _ in 0..rounds {
            for (engine, taken) in engines.iter().zip(&mut taken) {
                if taken.left_out.is_some() || taken.spent > BUDGET {
                    continue;
                }
                let failed = |cause| format!("{} on {workload}: {cause}", engine.name);
                let start = Instant::now();
                match in_new_process(workload, engine).map_err(failed)? {
                    Ok(sample) if *agreed.get_or_insert(sample.counts) == sample.counts => taken.samples.push(sample),
                    Ok(sample) => return Err(failed(format!("{:?} differs from {agreed:?}", sample.counts))),
                    Err(reason) => taken.left_out = Some(reason),
                }
                taken.spent += start.elapsed();
            }
        }
        let entries = engines.iter().zip(taken).map(|(engine, taken)| Entry {
            engine: engine.name,
            rounds: taken.samples.len(),
            median: taken.left_out.map_or_else(|| Ok(Sample::median(taken.samples)), Err),
        });
        Ok(Self { workload, entries: entries.collect() })
    }

    pub(super) fn sample(&self, engine: &str) -> Option<&Sample> {
        self.entries.iter().find(|entry| entry.engine == engine)?.median.as_ref().ok()
    }

    pub(super) fn ours(&self) -> &Sample {
        self.sample(OURS.name).expect("this library runs every workload")
    }

    pub(super) fn plain(&self) -> &Sample {
        self.sample(PLAIN.name).expect("every workload has a plain loop")
    }
}

/// A fresh process keeps the heap that one engine leaves behind from scattering the next one's model.
fn in_new_process(workload: Workload, engine: &Engine) -> Result<Answer, String> {
    let output = std::env::current_exe().and_then(|program| {
        let arguments = ["--only", &workload.to_string(), engine.name, "--repeat-for", ROUND_SECONDS];
        Command::new(program).args(arguments).stderr(Stdio::inherit()).output()
    });
    let output = output.map_err(|error| format!("cannot start the run: {error}"))?;
    if !output.status.success() {
        return Err(format!("the run ended with {}", output.status));
    }
    serde_json::from_slice(&output.stdout).map_err(|error| format!("cannot read the sample: {error}"))
}

pub(super) fn in_this_process(workload: Workload, engine: Engine, repeat_for: f64) -> Result<(), String> {
    let repeat = move || -> Answer {
        let start = Instant::now();
        let mut samples = vec![(engine.run)(workload)?];
        while start.elapsed().as_secs_f64() < repeat_for {
            samples.push((engine.run)(workload)?);
        }
        Ok(Sample::median(samples))
    };
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(repeat);
    let answer = thread.map_err(|error| format!("cannot start a thread: {error}"))?.join();
    let answer = answer.map_err(|_| "the run panicked")?;
    if let Ok(sample) = &answer {
        workload.check(sample.counts)?;
    }
    println!("{}", serde_json::to_string(&answer).map_err(|error| error.to_string())?);
    Ok(())
}
