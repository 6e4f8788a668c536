//! Runs the `wsn` program as a user would, and reads what it says.

use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// A wait that no test should reach, even on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A running `wsn`, which is killed when this is dropped.
pub struct Wsn {
    pub child: Child,
    lines: Receiver<String>,
    said: String,
}

impl Wsn {
    pub fn start(arguments: &str) -> Self {
        Self::start_in(Path::new("."), arguments)
    }

    pub fn start_in(directory: &Path, arguments: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wsn"));
        command.args(arguments.split_whitespace()).current_dir(directory);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let (errors, (sender, lines)) = (BufReader::new(child.stderr.take().unwrap()), mpsc::channel());
        thread::spawn(move || errors.lines().map_while(Result::ok).for_each(|line| _ = sender.send(line)));
        Self { child, lines, said: String::new() }
    }

    /// A server on a free port, and its address.
    pub fn server(directory: &Path, options: &str) -> (Self, SocketAddr) {
        let mut server = Self::start_in(directory, &format!("server 0 {options}"));
        let address = server.expect("listening on ").parse().unwrap();
        (server, address)
    }

    pub fn tell(&mut self, command: &str) {
        writeln!(self.child.stdin.as_ref().unwrap(), "{command}").unwrap();
    }

    /// Waits for a line of standard error that has `words`, and gives what follows them.
    pub fn expect(&mut self, words: &str) -> String {
        loop {
            let line = self.next_line().unwrap_or_else(|| panic!("it never said `{words}`:\n{}", self.said));
            if let Some((_, rest)) = line.split_once(words) {
                return rest.to_owned();
            }
        }
    }

    /// Waits until it and any processes it started have ended. Gives its exit code and all of standard error.
    pub fn finish(mut self) -> (Option<i32>, String) {
        while self.next_line().is_some() {}
        (self.child.wait().unwrap().code(), std::mem::take(&mut self.said))
    }

    pub fn succeeds(self) -> String {
        let (code, said) = self.finish();
        assert_eq!(code, Some(0), "{said}");
        said
    }

    pub fn fails_with(self, words: &str) {
        let (code, said) = self.finish();
        assert!(matches!(code, Some(1 | 2)) && said.contains(words), "{code:?}: {said}");
    }

    fn next_line(&mut self) -> Option<String> {
        let line = self.lines.recv_timeout(PATIENCE);
        assert_ne!(line, Err(RecvTimeoutError::Timeout), "it hangs after saying:\n{}", self.said);
        line.ok().inspect(|line| self.said.extend([line, "\n"]))
    }
}

impl Drop for Wsn {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

pub fn connect(address: SocketAddr, bytes: &[u8]) -> TcpStream {
    let mut stream = TcpStream::connect(address).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream.write_all(bytes).unwrap();
    stream
}

/// Addresses that were free a moment ago, for arguments where port 0 means none.
pub fn free_addresses<const N: usize>() -> [SocketAddr; N] {
    [(); N]
        .map(|()| TcpListener::bind("127.0.0.1:0").unwrap())
        .each_ref()
        .map(|listener| listener.local_addr().unwrap())
}
