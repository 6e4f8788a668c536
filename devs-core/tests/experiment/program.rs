//! A program around the queue, and a way to run it as a process: the test binary starts itself.

use std::ffi::OsStr;
use std::process::{Command, ExitCode};
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;
use std::{env, fs, process, thread};

use devs_core::cli::Program;
use tempfile::TempDir;

use crate::queue::Queue;

pub const ARGUMENTS: &str = "QUEUE_ARGUMENTS";
/// A signal's name and a rank. That rank sends itself the signal as it starts its fourth run.
pub const SIGNAL: &str = "QUEUE_SIGNAL";

#[derive(clap::Args)]
struct Options {
    #[arg(long, default_value_t = 0.5)]
    rate: f64,
    #[arg(long, default_value_t = 50)]
    jobs: u32,
    /// Panic on one seed in four
    #[arg(long)]
    fragile: bool,
}

fn build(seed: u64, options: &Options) -> Queue {
    static STARTED: AtomicU32 = AtomicU32::new(0);
    if let Some((signal, rank)) = env::var(SIGNAL).ok().as_deref().and_then(|order| order.split_once(' ')) {
        let is_this_rank = env::var("OMPI_COMM_WORLD_RANK").as_deref().unwrap_or("0") == rank;
        let started = STARTED.fetch_add(1, Ordering::Relaxed);
        if is_this_rank && started == 3 {
            Command::new("sh").args(["-c", &format!("kill -s {signal} {}", process::id())]).status().unwrap();
        }
        if !is_this_rank || started >= 3 {
            // The experiment must not end before the signal has had its effect.
            thread::sleep(Duration::from_millis(200));
        }
    }
    assert!(!(options.fragile && seed.is_multiple_of(4)), "the queue broke");
    Queue::new(seed, options.rate, options.jobs)
}

#[test]
#[ignore = "the other tests start this as a process"]
fn main() {
    let Ok(arguments) = env::var(ARGUMENTS) else { return };
    let program = Program::with_options(build).measure("stay", |queue: &Queue, _| queue.server.stay.mean());
    exit_with(program, &arguments);
}

pub fn exit_with<M, A>(program: Program<'_, M, A>, arguments: &str)
where
    M: devs_core::Model<Inputs: serde::Serialize + serde::de::DeserializeOwned, Outputs: serde::Serialize>,
    A: clap::Args + Sync,
{
    let matches = program.command().get_matches_from(["queue"].into_iter().chain(arguments.split_whitespace()));
    let status = program.run_matches(&matches);
    process::exit((0..=255).find(|&code| ExitCode::from(code) == status).unwrap().into());
}

/// A directory in which processes run.
pub struct Place(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Place {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// The command that runs the ignored test `entry` of this binary, after the words of a launcher if there are any.
    pub fn command(&self, launcher: &[&str], entry: &str, arguments: &str) -> Command {
        let binary = env::current_exe().unwrap();
        let mut words = launcher.iter().map(OsStr::new).chain([binary.as_os_str()]);
        let mut command = Command::new(words.next().unwrap());
        command.args(words).args([entry, "--exact", "--ignored", "--nocapture", "--quiet"]);
        command.env(ARGUMENTS, arguments).env("NO_COLOR", "1").current_dir(self.0.path());
        command
    }

    pub fn run(&self, arguments: &str) -> Finished {
        finish(&mut self.command(&[], "program::main", arguments))
    }

    #[cfg(feature = "blocks")]
    pub fn with(self, name: &str, content: &str) -> Self {
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

pub fn finish(command: &mut Command) -> Finished {
    let output = command.output().unwrap();
    let stdout = String::from_utf8(output.stdout).unwrap();
    let own_lines = stdout.lines().filter(|line| !matches!(*line, "" | "running 1 test"));
    let stdout = own_lines.flat_map(|line| [line, "\n"]).collect();
    Finished { status: output.status.code(), stdout, stderr: String::from_utf8(output.stderr).unwrap() }
}

impl Finished {
    /// What a process that must have succeeded printed.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.stdout
    }
}
