//! `wsn server`: the radio medium under the console.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::time::Duration;

use devs_core::console::{self, Console, Signals};
use devs_core::file::{self, Files};
use devs_core::realtime::{Pacer, SystemClock};
use devs_core::remote::Listener;
use devs_core::report::Report;
use devs_core::trace::Trace;
use devs_core::{Model, Simulation};

use crate::Outcome;
use crate::membership::{Medium, Membership};

#[derive(clap::Args, Debug)]
#[group(skip)]
pub struct Options {
    /// The TCP port that motes join at; 0 takes any that is free
    #[arg(default_value_t = 5001)]
    port: u16,

    /// The address to listen on; anyone who can reach it can join
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into())]
    bind: IpAddr,

    /// Wait for this many motes before obeying any command, so that a script gives the same run each time
    #[arg(long, value_name = "N", default_value_t = 0)]
    motes: usize,

    /// Remove a mote that takes longer than this to answer
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = crate::timeout)]
    timeout: Duration,

    /// Write every event to a .txt, .csv, .jsonl or .vcd file
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Write a page for exploring the run to an .html file
    #[arg(long, value_name = "FILE", value_parser = html)]
    report: Option<PathBuf>,
}

pub fn run(options: &Options) -> Outcome {
    let address = SocketAddr::new(options.bind, options.port);
    let listener =
        Listener::bind(address, options.timeout).map_err(|error| format!("cannot listen on {address}: {error}"))?;
    let mut files = Files::new();
    options.trace.iter().try_for_each(|path| files.writes("--trace", path))?;
    options.report.iter().try_for_each(|path| files.writes("--report", path))?;
    let signals = Signals::catch();
    let trace = options.trace.as_ref().map(|path| Trace::create(path).map_err(about(path))).transpose()?;
    let report = options.report.is_some().then(|| Report::new(Medium::DESCRIPTION));
    let mut simulation = Simulation::new(Medium::new([])).with_observer((trace, report));

    tracing::info!("listening on {}", listener.local_addr());
    let mut membership = Membership::new(listener);
    if options.motes > 0 {
        tracing::info!("waiting for {} motes", options.motes);
    }
    while membership.len() < options.motes && !signals.is_raised() {
        membership.attend(&mut simulation, Duration::from_millis(50))?;
    }
    let session = Console::new()
        .files(files)
        .pacer(Pacer::new(SystemClock::new(), 1.0)?)
        // Serial packets are for each mote's own forwarder. Here they would bury the prompt.
        .on_output(|_, _| Ok(()))
        .host(|simulation| membership.attend(simulation, Duration::ZERO))
        .run(&mut simulation);

    let end = simulation.now();
    let (_, (trace, report)) = simulation.into_parts();
    let traced = trace.zip(options.trace.as_ref()).map(|(trace, path)| trace.finish().map_err(about(path)));
    if let Some((report, path)) = report.zip(options.report.as_ref()) {
        file::replace(path, |out| report.write(out, end)).map_err(about(path))?;
    }
    traced.transpose()?;
    match session {
        // A signal is the usual way to end a server whose commands came from a pipe.
        Ok(()) | Err(console::Error::Interrupted) => Ok(()),
        Err(error) => Err(error.into()),
    }
}

fn about(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", path.display())
}

fn html(text: &str) -> Result<PathBuf, &'static str> {
    let is_html = |path: &PathBuf| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("html"));
    Some(PathBuf::from(text)).filter(is_html).ok_or("a report's name must end in .html")
}
