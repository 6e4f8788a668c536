//! An interactive console: step, pace, inspect, feed, save and rewind a simulation.
//!
//! At a terminal it has history and completion. Given a pipe or a [`script`](Console::script), it reads one command
//! a line. `help` lists the commands.
//!
//! ```
//! use devs_core::{console::Console, prelude::*};
//!
//! #[atomic(states(Off = INF, On = 2.0), in(press))]
//! struct Lamp;
//!
//! #[behavior]
//! impl Lamp {
//!     #[external(_, press => On)]
//!     fn light();
//!     #[internal(On => Off)]
//!     fn fade();
//! }
//!
//! let mut simulation = Simulation::new(Lamp);
//! Console::new().script("until 5\ninject press\nloop\n".as_bytes()).run(&mut simulation)?;
//! assert_eq!(simulation.now(), 7.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breakpoints;
mod command;
mod completion;
mod error;
mod fields;
mod history;
mod inspect;
mod line;
mod mode;
mod names;
mod running;
mod script;
mod session;
mod show;
mod signals;
mod source;
mod terminal;
mod timeline;
mod wording;

use std::boxed::Box;
use std::fmt;
use std::io::{self, Read, Write};
use std::sync::atomic::AtomicBool;

use serde::{Serialize, de::DeserializeOwned};

pub use error::Error;
#[cfg(feature = "cli")]
pub(crate) use names::check_pattern;
pub use signals::Signals;
#[cfg(feature = "cli")]
pub(crate) use signals::exit_status;

use crate::file::Files;
use crate::realtime::{Clock, Pacer, SystemClock};
use crate::{Model, Observer, Simulation, Time};

type OnOutput<'a, M> =
    Box<dyn FnMut(<M as crate::Interface>::Time, &mut <M as crate::Interface>::Outputs) -> io::Result<()> + 'a>;
type Host<'a, M, O> =
    Box<dyn FnMut(&mut Simulation<M, O>) -> Result<(), crate::Error<<M as crate::Interface>::Time>> + 'a>;

/// Sees what an observer of the simulation would. A `&mut` in its place would make a console invariant in `'a`.
type Recorder<'a, T> = Box<dyn Observer<T> + 'a>;

/// The settings of a console session, which [`run`](Self::run) holds.
#[must_use]
pub struct Console<'a, M: Model, O = (), C = SystemClock> {
    pacer: Pacer<C>,
    end: M::Time,
    script: Option<Box<dyn Read + Send>>,
    replies: Box<dyn Write + 'a>,
    interrupt: Option<&'a AtomicBool>,
    files: Files,
    recorder: Option<Recorder<'a, M::Time>>,
    on_output: Option<OnOutput<'a, M>>,
    host: Option<Host<'a, M, O>>,
}

impl<M: Model, O> Console<'_, M, O> {
    /// A console that reads standard input, replies on standard error and runs flat out.
    pub fn new() -> Self {
        Self {
            pacer: Pacer::flat_out(SystemClock::new()),
            end: Time::INFINITY,
            script: None,
            replies: Box::new(io::LineWriter::new(io::stderr())),
            interrupt: None,
            files: Files::new(),
            recorder: None,
            on_output: None,
            host: None,
        }
    }
}

impl<M: Model, O> Default for Console<'_, M, O> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a, M: Model, O, C> Console<'a, M, O, C> {
    /// Sets the clock, and the pace until the `time` command changes it.
    pub fn pacer<D: Clock>(self, pacer: Pacer<D>) -> Console<'a, M, O, D> {
        let Self { end, script, replies, interrupt, files, recorder, on_output, host, .. } = self;
        Console { pacer, end, script, replies, interrupt, files, recorder, on_output, host }
    }

    /// Sets a time that no command runs past.
    pub fn end(self, end: M::Time) -> Self {
        Self { end, ..self }
    }

    /// Reads the commands from `script` instead of standard input. A thread reads it ahead, so what follows a `quit`
    /// may be gone from it.
    pub fn script(self, script: impl Read + Send + 'static) -> Self {
        Self { script: Some(Box::new(script)), ..self }
    }

    /// Writes the replies to `replies` instead of standard error.
    pub fn replies(self, replies: impl Write + 'a) -> Self {
        Self { replies: Box::new(replies), ..self }
    }

    /// Takes `flag` being set for Ctrl-C, and clears it. This is for a program with a signal handler of its own;
    /// otherwise a console that reads standard input catches the [`Signals`].
    pub fn interrupt(self, flag: &'a AtomicBool) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Names the files that the run reads and writes, which `save` then refuses to overwrite.
    pub fn files(self, files: Files) -> Self {
        Self { files, ..self }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn recorder(self, recorder: &'a mut dyn Observer<M::Time>) -> Self {
        let recorder = Box::new(crate::scheduler::watching::observer::Borrowed(recorder));
        Self { recorder: recorder.is_active().then_some(recorder), ..self }
    }

    /// Hands the root model's outputs to `on_output` instead of listing them among the replies. A step that is
    /// replayed after `back` is not handed over again. An error ends the session.
    pub fn on_output(self, on_output: impl FnMut(M::Time, &mut M::Outputs) -> io::Result<()> + 'a) -> Self {
        Self { on_output: Some(Box::new(on_output)), ..self }
    }

    /// Lets the program schedule input and edit the model while the console has the simulation.
    ///
    /// `host` is called before every step, and about every 10 ms while the console waits. As it may bring work at any
    /// time, `loop` goes on when everything is passive. What it does cannot be replayed, so `back` is refused. An
    /// error is reported and stops the command that is running; the session goes on.
    pub fn host(self, host: impl FnMut(&mut Simulation<M, O>) -> Result<(), crate::Error<M::Time>> + 'a) -> Self {
        Self { host: Some(Box::new(host)), ..self }
    }

    /// Obeys commands until `quit` or the end of input. Even after `back`, `simulation` is left at the furthest step
    /// that its observer saw.
    ///
    /// # Errors
    /// If the run has failed or is deadlocked by then, a line of a script was refused, a signal ended the session, or
    /// reading or writing failed.
    pub fn run(self, simulation: &mut Simulation<M, O>) -> Result<(), Error<M::Time>>
    where
        M::Inputs: Serialize + DeserializeOwned,
        O: Observer<M::Time>,
        C: Clock,
    {
        session::hold(self, simulation)
    }
}

impl<M: Model, O, C> fmt::Debug for Console<'_, M, O, C> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Console").field("end", &self.end).finish_non_exhaustive()
    }
}
