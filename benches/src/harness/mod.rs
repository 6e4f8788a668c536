//! The benchmark's command line: measures every engine on every workload, then prints the tables.

mod allocator;
mod chart;
mod measure;
mod sample;
mod table;
mod targets;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

pub use allocator::CountingAllocator;
pub use sample::Sample;

use crate::workloads::Workload;
use measure::Comparison;

/// Something that runs workloads: this library, the plain loops or a peer.
#[derive(Clone, Copy, Debug)]
pub struct Engine {
    /// Its name in the tables and on the command line.
    pub name: &'static str,
    /// Runs a workload once, or says why this pair is left out.
    pub run: fn(Workload) -> Result<Sample, &'static str>,
}

const PLAIN: Engine = Engine { name: "plain", run: |workload| Ok(workload.run_plain()) };
const OURS: Engine = Engine { name: "devs-core", run: |workload| Ok(workload.run_model()) };

/// Measures simulation engines on queues, networks, DEVStone, PHOLD, a sparse hierarchy and Life.
#[derive(Debug, Parser)]
struct Arguments {
    /// Run only the workloads whose names contain one of these
    filters: Vec<String>,
    /// Print the workloads' names and stop
    #[arg(long)]
    list: bool,
    /// Leave out the other engines
    #[arg(long)]
    no_peers: bool,
    /// Take the median of this many rounds; an engine that is slow on a workload gets fewer
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u16).range(1..))]
    rounds: u16,
    /// Draw the chart to this SVG file
    #[arg(long, value_name = "FILE")]
    chart: Option<PathBuf>,
    /// Run one workload on one engine in this process and print the sample as JSON, as for a profiler
    #[arg(long, num_args = 2, value_names = ["WORKLOAD", "ENGINE"])]
    only: Option<Vec<String>>,
    /// With --only, repeat the run for this long and print the median
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, requires = "only")]
    repeat_for: f64,
}

/// Runs the benchmark as the command line asks, with these engines beside this library and the plain loops.
pub fn main(peers: &[Engine]) -> ExitCode {
    match run(&Arguments::parse(), peers) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments, peers: &[Engine]) -> Result<(), String> {
    let engines = [&[PLAIN, OURS][..], if arguments.no_peers { &[] } else { peers }].concat();
    if let Some([workload, engine]) = arguments.only.as_deref() {
        let workload = find("workload", workload, Workload::standard(), Workload::to_string)?;
        let engine = find("engine", engine, engines, |engine| engine.name.to_owned())?;
        return measure::in_this_process(workload, engine, arguments.repeat_for);
    }

    let workloads = select(&arguments.filters)?;
    if arguments.list {
        workloads.iter().for_each(|workload| println!("{workload}"));
        return Ok(());
    }
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so the times mean nothing; pass --release to cargo");
    }

    table::print_heading();
    let mut comparisons = Vec::new();
    for workload in workloads {
        let comparison = Comparison::measure(workload, &engines, arguments.rounds)?;
        table::print_rows(&comparison);
        comparisons.push(comparison);
    }
    table::print_left_out(&comparisons);
    targets::print(&comparisons);
    if let Some(path) = &arguments.chart {
        let chart = chart::draw(&comparisons).ok_or("none of the chosen workloads is in the chart")?;
        std::fs::write(path, chart).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}

fn find<T>(what: &str, wanted: &str, mut choices: Vec<T>, name: impl Fn(&T) -> String) -> Result<T, String> {
    let names: Vec<_> = choices.iter().map(name).collect();
    match names.iter().position(|name| name == wanted) {
        Some(index) => Ok(choices.swap_remove(index)),
        None => Err(format!("there is no {what} `{wanted}`; choose from {}", names.join(", "))),
    }
}

fn select(filters: &[String]) -> Result<Vec<Workload>, String> {
    let matches = |workload: &Workload, filter: &String| workload.to_string().contains(filter);
    let mut workloads = Workload::standard();
    if let Some(filter) = filters.iter().find(|filter| !workloads.iter().any(|workload| matches(workload, filter))) {
        return Err(format!("no workload's name contains `{filter}`; --list prints the names"));
    }
    workloads.retain(|workload| filters.is_empty() || filters.iter().any(|filter| matches(workload, filter)));
    Ok(workloads)
}
