//! How a program's options, input and measures reach an experiment.

use crate::process::{Directory, run};

/// The named column of the table that `--runs -` prints.
fn column(table: &str, name: &str) -> Vec<String> {
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let column = reader.headers().unwrap().iter().position(|header| header == name).unwrap();
    reader.into_records().map(|row| row.unwrap()[column].to_owned()).collect()
}

#[test]
fn only_a_program_with_measures_has_the_flags() {
    assert!(run("counter --help").output().contains("Experiments:\n      --replications <N>"));
    run("echo --replications 2").assert_refused(2, "unexpected argument '--replications'");
}

#[test]
fn a_single_run_with_the_seed_repeats_a_run_of_the_experiment() {
    let options = "--add 1,2 --add 4 --double --period 0.5";
    let table = run(&format!("counter {options} --replications 3 --runs -")).output();
    let counts = column(&table, "count");
    assert_eq!(counts.len(), 3);
    for (seed, count) in column(&table, "seed").iter().zip(counts) {
        run(&format!("counter {options} --seed {seed}")).assert_ends(0, &format!("\ncount    {count}\n"));
    }
}

#[test]
fn a_sweep_replaces_an_option_and_keeps_the_others() {
    let table = run("counter --period 9 --until 6 --sweep period=1,2 --replications 2 --runs -").output();
    assert_eq!(column(&table, "periods"), ["6", "6", "3", "3"]);

    let table = run("counter --double --add 5 --until 0 --sweep double=false,true --replications 2 --runs -").output();
    let counts: Vec<u64> = column(&table, "count").iter().map(|count| count.parse().unwrap()).collect();
    let seed: u64 = column(&table, "seed")[0].parse().unwrap();
    assert_eq!([counts[0], counts[2]], [seed % 1000 + 5, (seed % 1000 + 5) * 2]);
}

#[test]
fn an_option_named_like_a_flag_can_be_swept() {
    let table = run("shadowing --until 4 --sweep pace=1,2 --replications 1 --runs -").output();
    assert_eq!(column(&table, "count"), ["4", "2"]);
}

#[test]
fn every_run_gets_the_input() {
    let table = Directory::new().run_fed("measured --input - --replications 3 --runs -", "1,word,four").output();
    assert_eq!(column(&table, "length"), ["4"; 3]);
}

#[test]
fn a_failed_run_comes_with_the_arguments_that_repeat_it() {
    let finished = run("counter --add 1,2 --sweep period=1,0 --replications 2");
    finished.assert_ends(1, "the period must not be zero");
    finished.assert_ends(1, "--until=3 --period=0 --add=1,2\n");
}

#[test]
fn what_cannot_work_is_refused_before_the_first_run() {
    let directory = Directory::new().with("in.csv", "1,word,a\n2,wrod,b\n");
    let cases = [
        ("counter --trace a.txt", 2, "--trace cannot go with --replications"),
        ("counter --sweep perod=1,2", 2, "no option `perod`; it has period, add, double"),
        ("counter --sweep period=1,x", 2, "invalid value 'x' for '--period"),
        ("counter --runs a.csv --means a.csv", 2, "same file"),
        ("measured --input in.csv --journal in.csv", 2, "same file"),
        ("measured --input in.csv", 1, "line 2: no port `wrod`"),
    ];
    for (line, status, cause) in cases {
        directory.run(&format!("{line} --replications 2")).assert_refused(status, cause);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_worker_has_as_much_stack_as_the_main_thread_may() {
    let directory = Directory::new();
    let command = directory
        .command_after("ulimit -s 131072 || export RUST_MIN_STACK=134217728", "deep --replications 1 --runs -");
    assert_eq!(column(&Directory::spawn(command).finish().output(), "depth"), ["100"]);
}

#[test]
fn runs_with_no_end_time_say_so() {
    use std::io::{BufRead, BufReader};
    let directory = Directory::new();
    let mut running = directory.start("timeless --replications 3 --threads 1");
    let note = BufReader::new(running.child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(note.contains("has no end time"), "{note}");
}
