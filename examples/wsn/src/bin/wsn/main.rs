//! The `wsn` program.

mod grid;
mod layout;
mod logging;
mod membership;
mod mote;
mod run;
mod server;
mod software;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// A wireless sensor network simulator
#[derive(Parser)]
#[command(name = "wsn", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    #[command(flatten)]
    logging: logging::Options,
}

#[derive(Subcommand)]
enum Command {
    /// Runs the radio medium under a console, for motes to join
    Server(server::Options),
    /// Runs one mote in a server's network
    Mote(mote::Options),
    /// Starts a grid of mote processes, and cleans up after them
    Grid(grid::Options),
}

fn main() -> ExitCode {
    let matches = Arguments::command().subcommand(run::program().command().name("run")).get_matches();
    dispatch(&matches).unwrap_or_else(|error| {
        _ = writeln!(io::stderr(), "error: {error}");
        ExitCode::FAILURE
    })
}

fn dispatch(matches: &ArgMatches) -> Outcome<ExitCode> {
    logging::Options::from_arg_matches(matches)?.install()?;
    if let Some(("run", matches)) = matches.subcommand() {
        run::check(matches)?;
        return Ok(run::program().run_matches(matches));
    }
    let Arguments { command, logging } = Arguments::from_arg_matches(matches)?;
    match command {
        Command::Server(options) => server::run(&options)?,
        Command::Mote(options) => mote::run(&options)?,
        Command::Grid(options) => grid::run(&options, &logging)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn timeout(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.1..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds, from 0.1 to 86400")
}
