//! Where commands come from.

use std::boxed::Box;
use std::io::{self, IsTerminal, Read};
use std::time::Duration;

use super::line::{Admit, CommandLine, Intake};
use super::{script::Script, terminal::Terminal};
use crate::description::Description;

pub(super) enum CommandSource {
    Terminal(Terminal),
    Script(Script),
}

impl CommandSource {
    pub(super) fn open(script: Option<Box<dyn Read + Send>>, model: &'static Description) -> io::Result<Self> {
        match script {
            Some(script) => Script::open(script).map(Self::Script),
            None if io::stdin().is_terminal() => Terminal::open(model).map(Self::Terminal),
            None => Script::open(Box::new(io::stdin())).map(Self::Script),
        }
    }

    /// Prompts for the next line, and waits for it no longer than `patience`.
    pub(super) fn wait(&mut self, patience: Duration) -> io::Result<Intake> {
        match self {
            Self::Terminal(terminal) => terminal.wait(patience),
            Self::Script(script) => script.wait(patience),
        }
    }

    /// A line to obey in the middle of a run. It never waits.
    pub(super) fn poll(&mut self, admit: Admit) -> io::Result<Option<CommandLine>> {
        match self {
            Self::Terminal(terminal) => terminal.poll(),
            Self::Script(script) => script.poll(admit),
        }
    }

    pub(super) fn is_terminal(&self) -> bool {
        matches!(self, Self::Terminal(_))
    }

    pub(super) fn is_exhausted(&self) -> bool {
        matches!(self, Self::Script(script) if script.is_exhausted())
    }
}
