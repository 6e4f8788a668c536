//! Starts the programs of [`crate::programs`] as processes, in a directory of their own.

use std::{
    env, fs,
    io::{BufRead, BufReader, Read, Write},
    path::PathBuf,
    process::{Child, ChildStdout, Command, Stdio},
};

use tempfile::TempDir;

use crate::programs::ARGUMENTS;

pub struct Directory(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

/// A process that is killed if its test fails.
pub struct Running {
    pub child: Child,
    pub stdout: Option<BufReader<ChildStdout>>,
}

impl Directory {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `line` is the name of a program and its arguments.
    pub fn command(&self, line: &str) -> Command {
        self.set_up(Command::new(env::current_exe().unwrap()), line)
    }

    /// The same, in a shell that has first done `preparation`.
    #[cfg(unix)]
    pub fn command_after(&self, preparation: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{preparation}; exec \"$0\" \"$@\"")]).arg(env::current_exe().unwrap());
        self.set_up(shell, line)
    }

    fn set_up(&self, mut command: Command, line: &str) -> Command {
        command.args(["programs::main", "--exact", "--ignored", "--nocapture", "--quiet"]);
        command.env(ARGUMENTS, line).env("NO_COLOR", "1").current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn start(&self, line: &str) -> Running {
        Self::spawn(self.command(line))
    }

    pub fn spawn(mut command: Command) -> Running {
        let mut child = command.spawn().unwrap();
        let mut stdout = BufReader::new(child.stdout.take().unwrap());
        // What the test harness prints before it hands over.
        stdout.by_ref().lines().find(|line| line.as_ref().unwrap().starts_with("running 1 test")).unwrap().unwrap();
        Running { child, stdout: Some(stdout) }
    }

    pub fn run(&self, line: &str) -> Finished {
        self.start(line).finish()
    }

    pub fn run_fed(&self, line: &str, stdin: &str) -> Finished {
        let mut running = self.start(line);
        running.child.stdin.as_mut().unwrap().write_all(stdin.as_bytes()).unwrap();
        running.finish()
    }
}

pub fn run(line: &str) -> Finished {
    Directory::new().run(line)
}

impl Running {
    pub fn line(&mut self) -> String {
        self.stdout.as_mut().unwrap().lines().next().unwrap().unwrap()
    }

    #[cfg(unix)]
    pub fn press_ctrl_c(&self) {
        self.signal("INT");
    }

    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        let kill = Command::new("sh").args(["-c", &format!("kill -{name} {}", self.child.id())]).status();
        assert!(kill.unwrap().success());
    }

    pub fn finish(mut self) -> Finished {
        drop(self.child.stdin.take());
        let (mut stdout, mut stderr) = (String::new(), String::new());
        self.stdout.iter_mut().for_each(|pipe| _ = pipe.read_to_string(&mut stdout).unwrap());
        self.child.stderr.iter_mut().for_each(|pipe| _ = pipe.read_to_string(&mut stderr).unwrap());
        Finished { status: self.child.wait().unwrap().code(), stdout, stderr }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Finished {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub fn output(self) -> String {
        assert_eq!(self.status, Some(0), "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub fn assert_ends(&self, status: i32, says: &str) {
        assert!(self.status == Some(status) && self.stderr.contains(says), "expected {status}, `{says}`: {self:?}");
    }

    /// An error that came before the run began.
    #[track_caller]
    pub fn assert_refused(&self, status: i32, says: &str) {
        self.assert_ends(status, says);
        assert_eq!(self.stdout, "");
    }
}
