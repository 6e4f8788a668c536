//! Comparisons, tables of points, futures, plots and steady states on the command line.

use devs_core::cli::Program;
use devs_core::experiment::{Experiment, Grid, SteadyState};
use devs_core::prelude::*;

use crate::program::{ARGUMENTS, Finished, Place, exit_with, finish};
use crate::shop::{Shop, line};

pub const EVERYTHING: &str = "--replications 12 --branch-at 50 --sweep servers=1..3 --baseline servers=2 \
                              --plot till.waiting --report page.html";

#[derive(clap::Args)]
struct Options {
    #[arg(long, default_value_t = 1)]
    servers: usize,
    #[arg(long, default_value_t = 0.8)]
    service_time: f64,
    /// The most customers that may come
    #[arg(long, default_value_t = u64::MAX)]
    limit: u64,
    /// Panic at the end
    #[arg(long)]
    fragile: bool,
}

#[test]
#[ignore = "the other tests start this as a process"]
fn main() {
    let Ok(arguments) = std::env::var(ARGUMENTS) else { return };
    let is_fragile = arguments.contains("--fragile");
    let program =
        Program::with_options(|seed, options: &Options| Shop::new(seed, options.servers, options.service_time))
            .until(100.0)
            .measure("line", |shop, now| {
                let line = shop.till.statistics().waiting.mean(now);
                assert!(!is_fragile, "the line was {line}.");
                line
            })
            .tally("wait", |shop| &shop.till.statistics().wait)
            .skip(|options| options.service_time >= options.servers as f64)
            .on_resume("limit", |shop, options| shop.door.edit(|door| **door = door.clone().limit(options.limit)));
    exit_with(program, &arguments);
}

fn run(place: &Place, flags: &str) -> Finished {
    finish(&mut place.command(&[], "studies::main", flags))
}

/// The cells of one column in the rows that have `word`.
fn cells(csv: &str, word: &str, column: usize) -> Vec<String> {
    csv.lines().skip(1).filter(|row| row.contains(word)).map(|row| row.split(',').nth(column).unwrap().into()).collect()
}

#[test]
fn differences_and_the_best_are_printed_below_the_means() {
    let flags = "--replications 20 --sweep servers=1,2,40,50 --baseline servers=2.0 --lowest wait --highest line";
    let text = run(&Place::new(), flags).output();
    let verdicts = Vec::from_iter(text.lines().skip(11).take(6).map(|row| row.rsplit(' ').next().unwrap()));
    assert_eq!(verdicts, ["higher", "higher", "lower", "lower", "lower", "lower"], "{text}");
    assert!(text.contains("\nDifferences from servers=2;"));
    assert!(text.contains("\nLowest wait: servers=40; at 95% confidence these cannot be told from it: servers=50\n"));
    assert!(text.ends_with("\nHighest line: servers=1, ahead of every other point at 95% confidence\n"));
}

#[test]
fn points_come_from_a_file_and_some_are_skipped() {
    let place = Place::new().with("plans.csv", "Label;Service time;fragile\nslow;1,5;FALSE\nfast;0,5;FALSE\n");
    let flags = "--replications 2 --points plans.csv --sweep servers=1,2 --skip label=fast,servers=2 --means -";
    let finished = run(&place, flags);
    assert_eq!(finished.stderr, "note: skipping 2 of 4 points\n");
    let means = finished.output();
    assert!(means.starts_with("Label,Service time,fragile,servers,measure,"), "{means}");
    assert_eq!([cells(&means, "wait", 1), cells(&means, "wait", 3)], [["1.5", "0.5"], ["2", "1"]]);
    let swept = run(&place, "--replications 2 --servers 2 --sweep service-time=1.5 --means -").output();
    assert_eq!(cells(&means, "wait", 6)[0], cells(&swept, "wait", 3)[0]);
}

#[test]
fn futures_are_those_of_the_library_whether_warmed_up_or_resumed() {
    let mut warm = Simulation::new(Shop::new(7, 1, 0.8));
    warm.run_until(50.0).unwrap();
    let results = Experiment::new("").seed(7).replications(3).run_from(&warm, &Grid::new(()), |_, ()| (), 100.0, line);
    let results = results.unwrap();
    let expected =
        Vec::from_iter(results.points()[0].runs().iter().map(|run| run.measure("line").unwrap().to_string()));

    let place = Place::new();
    run(&place, "--seed 7 --until 50 --save at-50").output();
    run(&place, "--seed 7 --until 20 --save at-20").output();
    for start in ["--branch-at 50", "--resume at-50", "--resume at-20 --branch-at 50"] {
        assert_eq!(
            cells(&run(&place, &format!("{start} --seed 7 --replications 3 --runs -")).output(), "", 2),
            expected
        );
    }
}

#[test]
fn a_failed_future_comes_with_the_command_that_repeats_it() {
    let place = Place::new();
    let failed = run(&place, "--seed 7 --branch-at 50 --replications 1 --fragile").stderr;
    let line = &failed[failed.rfind("the line was").unwrap()..failed.find("\n  repeat it").unwrap()];
    let command = failed[failed.find("--seed").unwrap()..].lines().next().unwrap();
    assert!(run(&place, command).stderr.contains(line), "{failed}");
}

#[test]
fn an_option_is_applied_to_a_snapshot_if_the_program_can() {
    let place = Place::new();
    run(&place, "--until 50 --save warm").output();
    let flags = "--resume warm --until 999 --replications 5 --sweep limit=0,9999 --baseline limit=9999 --differences -";
    assert!(cells(&run(&place, flags).output(), "line", 7)[0].starts_with('-'));
    assert!(run(&place, "--resume warm --until 999 --limit 0").stderr.contains("everything is passive"));
    let refused = run(&place, "--resume warm --replications 2 --sweep servers=1,2");
    assert!(refused.status == Some(2) && refused.stderr.contains("--servers has no effect"), "{refused:?}");
}

#[test]
fn every_file_is_the_same_on_any_threads_and_after_a_journal() {
    let files = |place: &Place, more: &str| {
        let text = run(place, &format!("{EVERYTHING} --differences d --bands b --lowest line {more}")).output();
        [text, place.read("d"), place.read("b"), place.read("page.html")]
    };
    let (place, expected) = (Place::new(), files(&Place::new(), "--threads 1"));
    assert!(
        expected[2].contains("\n1,till.waiting,50.25,12,")
            && expected[3].contains("\"baseline\":[[\"servers\",\"2\"]]")
    );
    run(&place, &format!("{} --journal kept", EVERYTHING.replace("12", "5"))).output();
    assert!(files(&place, "--threads 4 --journal kept") == expected);
}

#[test]
fn a_steady_state_is_that_of_the_library_and_doubts_are_told() {
    let place = Place::new();
    let flags = "--steady-state wait --steady-state till.waiting --until 9000";
    let sound = run(&place, &format!("{flags} --service-time 0.5 --means -"));
    assert_eq!(sound.stderr, "");
    let steady = SteadyState::of_watched(&mut Simulation::new(Shop::new(0, 1, 0.5)), "till.waiting", 9000.0, 0.95);
    assert_eq!(cells(&sound.output(), "till", 3), [steady.unwrap().interval().unwrap().mean().to_string()]);

    let growing = run(&place, &format!("{flags} --service-time 2"));
    assert!(growing.stderr.contains("warning: `wait`: it does not settle"), "{growing:?}");
    assert!(growing.output().starts_with("value         warm-up"));
}

#[test]
fn what_cannot_work_is_refused_with_its_cause() {
    let place = Place::new().with("bad.csv", "servers\n2\nmany\n").with("odd.csv", "tellers\n2\n");
    let sweep = "--replications 2 --sweep servers=1,2";
    for (flags, status, cause) in [
        ("--replications 2 --baseline servers=1", 2, "--baseline needs --sweep or --points"),
        (&format!("{sweep} --baseline servers=3"), 2, "fits none of the points; the first is servers=1"),
        (&format!("{sweep} --sweep limit=5,6 --baseline servers=1"), 2, "fits 2 points"),
        (&format!("{sweep} --skip server=1"), 2, "fits none"),
        (&format!("{sweep} --service-time 9"), 2, "every point has been skipped"),
        (&format!("{sweep} --lowest wiat"), 2, "the measures are: line, wait"),
        (&format!("{sweep} --differences d"), 2, "needs --baseline"),
        (&format!("{sweep} --plot till.waiting"), 2, "needs --report or --bands"),
        (&format!("{sweep} --plot till.line --bands b"), 2, "no watched value"),
        ("--replications 2 --points bad.csv", 1, "--points bad.csv: line 3: invalid value 'many'"),
        ("--replications 2 --points odd.csv", 1, "no option `tellers`"),
        ("--replications 2 --points odd.csv --runs odd.csv", 2, "same file"),
        ("--replications 2 --branch-at 100", 2, "--until must be later"),
        ("--branch-at 10", 2, "needs --replications or --future"),
        ("--future 1", 2, "needs --branch-at or --resume"),
        ("--steady-state line", 2, "has a value only at the end"),
        ("--steady-state wait --until inf", 2, "give --until"),
        ("--steady-state wait --replications 2", 2, "cannot go with"),
        ("--steady-state wait --trace a.txt", 2, "cannot go with"),
    ] {
        let refused = run(&place, flags);
        assert!(refused.status == Some(status) && refused.stderr.contains(cause), "{flags}: {refused:?}");
    }
}
