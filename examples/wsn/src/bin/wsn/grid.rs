//! `wsn grid`: a mote process for each place in a grid.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use devs_core::console::Signals;

use crate::layout::Layout;
use crate::{Outcome, logging, mote};

const MOST_PROCESSES: u32 = 1_000;
/// How long motes have to leave before they are killed.
const GRACE: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(20);

#[derive(clap::Args, Debug)]
#[group(skip)]
pub struct Options {
    /// Where the server is
    #[arg(value_name = "HOST:PORT", default_value = "127.0.0.1:5001")]
    server: String,

    #[command(flatten)]
    layout: Layout,

    /// Seed for the motes' random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Give the first mote a serial forwarder on this TCP port
    #[arg(long, value_name = "PORT")]
    serial_port: Option<u16>,
}

/// The motes that are running, by name. None outlives this.
struct Processes(Vec<(String, Child)>);

pub fn run(options: &Options, logging: &logging::Options) -> Outcome {
    let layout = &options.layout;
    if layout.motes > MOST_PROCESSES {
        return Err(format!("a grid has at most {MOST_PROCESSES} processes; `wsn run` takes more motes").into());
    }
    // Compiled here, an error is told once, and the motes find the program in the cache.
    let [first, others] = layout.software();
    layout.options.build(first)?;
    layout.options.build(others)?;
    let signals = Signals::catch();

    // One at a time, so that they get the same indexes as in `wsn run`.
    let mut processes = Processes(Vec::new());
    for (index, (id, position)) in layout.places()?.enumerate() {
        let name = format!("node{id}");
        let serial_port = options.serial_port.filter(|_| index == 0).unwrap_or(0);
        let mut command = Command::new(env::current_exe()?);
        command.args(["mote", "--tethered", &format!("--seed={}", options.seed)]);
        command.args(layout.options.arguments(if index == 0 { first } else { others }));
        command.args(logging.arguments()).args(["--", &options.server, &name, &id.to_string()]);
        command.args([layout.duty_cycle.to_string(), position.to_string(), serial_port.to_string()]);
        command.args(layout.sensor_value.map(|value| value.to_string()));
        let started = processes.start(name, &mut command);
        if signals.is_raised() {
            return Ok(());
        }
        started?;
    }
    tracing::info!("{} motes have joined {}; Ctrl-C stops them", layout.motes, options.server);

    let mut failed = 0;
    while !processes.0.is_empty() && !signals.is_raised() {
        failed += processes.reap();
        thread::sleep(POLL);
    }
    if failed == 0 { Ok(()) } else { Err(format!("{failed} of {} motes failed", layout.motes).into()) }
}

impl Processes {
    /// Returns when the mote has joined, or has given up, which its own time-outs see to.
    fn start(&mut self, name: String, command: &mut Command) -> Outcome {
        let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let mut child = spawned.map_err(|error| format!("cannot start {name}: {error}"))?;
        tracing::debug!("{name} is process {}", child.id());
        let said = child.stdout.take().and_then(|output| BufReader::new(output).lines().next()?.ok());
        let failure = format!("{name} did not join, so the grid was stopped");
        self.0.push((name, child));
        if said.as_deref() == Some(mote::JOINED) { Ok(()) } else { Err(failure.into()) }
    }

    /// Forgets the motes that have ended, and counts those that ended badly.
    fn reap(&mut self) -> u32 {
        let mut failed = 0;
        self.0.retain_mut(|(name, child)| {
            let Ok(Some(status)) = child.try_wait() else { return true };
            if !status.success() {
                tracing::warn!("{name} ended with {status}");
                failed += 1;
            }
            false
        });
        failed
    }
}

impl Drop for Processes {
    fn drop(&mut self) {
        self.0.iter_mut().for_each(|(_, child)| drop(child.stdin.take()));
        let began = Instant::now();
        for (_, child) in &mut self.0 {
            while matches!(child.try_wait(), Ok(None)) && began.elapsed() < GRACE {
                thread::sleep(POLL);
            }
            _ = child.kill();
            _ = child.wait();
        }
    }
}
