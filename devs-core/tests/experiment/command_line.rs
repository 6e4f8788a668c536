//! The flags for experiments, on a real process.

use devs_core::experiment::Experiment;
use devs_core::prelude::*;

use crate::program::{Place, SIGNAL, finish};
use crate::queue::{Queue, rates};

#[test]
fn a_sweep_prints_the_librarys_table_on_any_number_of_threads() {
    let stay = |run: &Simulation<Queue>| [("stay", run.model().server.stay.mean())];
    let experiment = Experiment::new("queue").seed(3).replications(12).confidence(0.9).common_random_numbers(false);
    let table = experiment.run(&rates(), |seed, &rate| Queue::new(seed, rate, 20), INF, stay).unwrap().to_string();
    let flags = "--seed 3 --replications 12 --confidence 0.9 --independent --jobs 20 --sweep rate=0.3..0.8:0.5";
    for threads in [1, 4] {
        assert_eq!(Place::new().run(&format!("{flags} --threads {threads}")).output(), format!("{table}\n"));
    }
}

#[test]
fn the_tables_and_the_report_go_to_files_or_to_standard_output() {
    let (place, flags) = (Place::new(), "--replications 4 --sweep rate=0.2,0.4 --sweep jobs=5..7");
    let table = place.run(&format!("{flags} --runs runs.csv --means means.csv --report page.html")).output();
    assert_eq!([table, place.read("means.csv"), place.read("runs.csv")].map(|text| text.lines().count()), [7, 7, 25]);
    assert!(place.read("page.html").contains("stay"));
    assert_eq!(place.run(&format!("{flags} --runs -")).output(), place.read("runs.csv"));
    assert_eq!(place.run(&format!("{flags} --means -")).output(), place.read("means.csv"));
}

#[test]
fn a_seed_from_the_table_repeats_its_run() {
    let place = Place::new();
    let runs = place.run("--replications 3 --sweep rate=0.2,0.4 --runs -").output();
    let [rate, _, seed, stay, _] = runs.lines().last().unwrap().split(',').collect::<Vec<_>>()[..] else {
        panic!("{runs}")
    };
    let single = place.run(&format!("--seed {seed} --rate {rate}"));
    let printed: f64 = single.stderr.split_whitespace().last().unwrap().parse().unwrap();
    assert!(
        (printed / stay.parse::<f64>().unwrap() - 1.0).abs() < 1e-5 && printed.to_string().len() <= 8,
        "{single:?}"
    );
}

#[test]
fn a_panic_is_reported_with_the_command_that_repeats_it() {
    let place = Place::new();
    let finished = place.run("--replications 20 --jobs 9 --sweep fragile=false,true");
    assert_eq!((finished.status, finished.stdout.lines().count()), (Some(1), 3), "{finished:?}");
    assert!(
        finished.stderr.contains("failed: panicked: the queue broke") && finished.stderr.contains("of 40 runs failed")
    );

    let command = finished.stderr.lines().find(|line| line.contains("repeat it with")).unwrap();
    let again = place.run(&command[command.find("--seed").unwrap()..]);
    assert!(command.contains("--jobs=9") && again.stderr.contains("the queue broke"), "{command}: {again:?}");
}

#[test]
fn a_precision_ends_the_runs_or_is_reported_as_missed() {
    let place = Place::new();
    let reached = place.run("--replications 1000 --precision stay=0.2 --runs -");
    assert!((11..100).contains(&reached.stdout.lines().count()) && reached.stderr.is_empty(), "{reached:?}");
    assert!(place.run("--replications 12 --precision 0.001").stderr.contains("precision was not reached"));
}

#[test]
fn after_a_kill_or_ctrl_c_the_same_command_gives_the_same_bytes() {
    for (signal, status) in [("KILL 0", None), ("INT 0", Some(130))] {
        let (place, flags) = (Place::new(), "--replications 40 --threads 1 --runs -");
        let journalled = format!("{flags} --journal kept");
        let ended = finish(place.command(&[], "program::main", &journalled).env(SIGNAL, signal));
        assert_eq!((ended.status, ended.stdout.as_str()), (status, ""), "{ended:?}");
        assert!((2 + 3..2 + 40).contains(&place.read("kept").lines().count()));
        assert_eq!(place.run(&journalled).output(), place.run(flags).output());
        assert_eq!(place.read("kept").lines().count(), 2 + 40);
    }
}

#[test]
fn a_journal_with_other_options_is_refused() {
    let place = Place::new();
    place.run("--replications 3 --jobs 10 --journal kept").output();
    let refused = place.run("--replications 3 --jobs 11 --journal kept");
    assert!(refused.status == Some(1) && refused.stderr.contains("--jobs=10`, and this is"), "{refused:?}");
}

#[test]
fn wrong_flags_are_refused_with_their_cause() {
    for (flags, cause) in [
        ("--replications 0", "from 1 to"),
        ("--sweep rate=1,2", "--replications"),
        ("--replications 2 --sweep speed=1,2", "no option `speed`"),
        ("--replications 2 --sweep jobs=1,many", "many"),
        ("--replications 2 --sweep jobs=1,1", "twice"),
        ("--replications 2 --confidence 95", "such as 0.95"),
        ("--replications 2 --precision 5%", "such as 0.05"),
        ("--replications 2 --precision wait=0.1", "the measures are: stay"),
        ("--replications 2 --runs - --means -", "both"),
        ("--replications 2 --runs same --journal same", "same file"),
    ] {
        let refused = Place::new().run(flags);
        assert!(refused.status == Some(2) && refused.stderr.contains(cause), "{flags}: {refused:?}");
    }
}

#[test]
#[cfg(not(feature = "mpi"))]
fn ranks_of_a_program_built_without_mpi_are_refused() {
    let place = Place::new();
    let mut command = place.command(&[], "program::main", "--replications 2");
    let refused = finish(command.env("OMPI_COMM_WORLD_RANK", "0").env("OMPI_COMM_WORLD_SIZE", "3"));
    assert!(refused.status == Some(1) && refused.stderr.contains("without the feature `mpi`"), "{refused:?}");
}

#[test]
fn one_of_several_processes_that_cannot_reach_the_others_refuses() {
    let place = Place::new();
    let run = |variables: &[(&str, &str)]| {
        finish(place.command(&[], "program::main", "--replications 2").envs(variables.iter().copied()))
    };
    let task = [("SLURM_PROCID", "0"), ("SLURM_NTASKS", "3"), ("SLURM_STEP_NUM_TASKS", "3"), ("DEVS_ALONE", "1")];
    let refused = run(&task[..3]);
    assert!(refused.status == Some(1) && refused.stderr.contains("SLURM_STEP_NUM_TASKS is 3"), "{refused:?}");
    assert_eq!(refused.stdout, "");
    // A batch script runs once, and a task may be told that it is on its own.
    assert_eq!(run(&task[..2]).output(), run(&task).output());
}
