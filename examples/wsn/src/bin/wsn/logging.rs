//! Where the logs go: standard error, or syslog.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use syslog::{Facility, Formatter3164, Logger, LoggerBackend};
use tracing::level_filters::LevelFilter;
use tracing::{Level, Metadata};
use tracing_subscriber::fmt::MakeWriter;

use crate::Outcome;

const HEADING: &str = "Logs";

#[derive(clap::Args, Debug)]
#[group(skip)]
pub struct Options {
    /// How much to log: off, error, warn, info or debug
    #[arg(long, global = true, value_name = "LEVEL", default_value = "info", help_heading = HEADING)]
    log: LevelFilter,

    /// Log to the system's syslog, or to the one at this Unix socket, instead of standard error
    #[arg(long, global = true, value_name = "SOCKET", require_equals = true, help_heading = HEADING)]
    #[expect(clippy::option_option, reason = "clap's form for a flag whose value may be left out")]
    syslog: Option<Option<PathBuf>>,
}

impl Options {
    pub fn install(&self) -> Outcome {
        let logs = tracing_subscriber::fmt().with_max_level(self.log).with_target(false).without_time();
        let Some(socket) = &self.syslog else {
            logs.with_writer(io::stderr).log_internal_errors(false).init();
            return Ok(());
        };
        let logger = Mutex::new(connect(socket.as_deref())?);
        logs.with_level(false).with_writer(Syslog { socket: socket.clone(), logger }).log_internal_errors(false).init();
        Ok(())
    }

    /// The arguments that make another `wsn` process log in the same way.
    pub fn arguments(&self) -> Vec<OsString> {
        let mut arguments = vec![format!("--log={}", self.log).into()];
        match &self.syslog {
            Some(Some(path)) => arguments.push(["--syslog=".as_ref(), path.as_os_str()].into_iter().collect()),
            Some(None) => arguments.push("--syslog".into()),
            None => {}
        }
        arguments
    }
}

type Connection = Logger<LoggerBackend, Formatter3164>;

fn connect(socket: Option<&Path>) -> Result<Connection, String> {
    let formatter =
        Formatter3164 { facility: Facility::LOG_USER, hostname: None, process: "wsn".into(), pid: std::process::id() };
    match socket {
        Some(path) => {
            syslog::unix_custom(formatter, path).map_err(|error| format!("--syslog={}: {error}", path.display()))
        }
        None => syslog::unix(formatter).map_err(|error| format!("--syslog: {error}")),
    }
}

struct Syslog {
    socket: Option<PathBuf>,
    logger: Mutex<Connection>,
}

/// Writes one event, which the formatter hands over whole.
struct Entry<'a>(&'a Syslog, Level);

impl<'a> MakeWriter<'a> for Syslog {
    type Writer = Entry<'a>;

    fn make_writer(&'a self) -> Entry<'a> {
        Entry(self, Level::INFO)
    }

    fn make_writer_for(&'a self, metadata: &Metadata<'_>) -> Entry<'a> {
        Entry(self, *metadata.level())
    }
}

impl Write for Entry<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self(Syslog { socket, logger }, level) = self;
        let text = String::from_utf8_lossy(bytes);
        let send = |logger: &mut Connection| match *level {
            Level::ERROR => logger.err(text.trim()).is_ok(),
            Level::WARN => logger.warning(text.trim()).is_ok(),
            Level::INFO => logger.info(text.trim()).is_ok(),
            _ => logger.debug(text.trim()).is_ok(),
        };
        let mut logger = logger.lock().unwrap_or_else(PoisonError::into_inner);
        // A daemon that has restarted listens on a new socket of the same name. While there is none, the line is not lost.
        if !send(&mut logger)
            && !connect(socket.as_deref()).is_ok_and(|new| {
                *logger = new;
                send(&mut logger)
            })
        {
            io::stderr().write_all(bytes)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
