//! `--save` and `--resume`.

use crate::process::{Directory, run};

fn rows(output: String) -> Vec<String> {
    output.lines().skip(1).map(String::from).collect()
}

#[test]
fn a_run_in_pieces_gives_the_output_and_the_trace_of_the_unbroken_one() {
    let directory = Directory::new().with("in.csv", "1,word,a\n4,word,b\n7,word,c\n");
    let whole = rows(directory.run("echo --input in.csv --until 10 --trace whole.csv").output());
    let mut pieces = rows(directory.run("echo --input in.csv --until 5 --save s --trace 1.csv").output());
    pieces.extend(rows(directory.run("echo --resume s --until 6 --save s --trace 2.csv").output()));
    pieces.extend(rows(directory.run("echo --resume s --until 10 --trace 3.csv").output()));
    assert_eq!(whole, ["3,echo,a", "6,echo,b", "9,echo,c"]);
    assert_eq!(pieces, whole);

    // Each trace opens with the states that it found.
    let events = |name: &str| rows(directory.read(name)).into_iter().filter(|row| !row.contains(",start,"));
    assert!(["1.csv", "2.csv", "3.csv"].into_iter().flat_map(events).eq(events("whole.csv")));
}

#[test]
fn a_resumed_run_takes_more_input_but_none_for_the_past() {
    let directory = Directory::new();
    directory.run("echo --until 5 --save s").output();
    assert_eq!(rows(directory.run_fed("echo --resume s --input -", "6,word,late").output()), ["8,echo,late"]);
    directory.run_fed("echo --resume s --input -", "4,word,early").assert_refused(1, "line 1: time 4 is in the past");
}

#[test]
fn a_paced_run_does_not_wait_for_the_time_before_its_snapshot() {
    let directory = Directory::new();
    directory.run("counter --period 1000000 --until 999999.99 --save s").output();
    assert_eq!(rows(directory.run("counter --resume s --until 1000000 --pace 1").output()), ["1000000,tick,0"]);
}

#[test]
fn flags_that_a_snapshot_would_override_are_refused() {
    let directory = Directory::new();
    directory.run("counter --save s").output();
    let cases = [
        ("--until 9 --seed 1", "--seed has no effect with --resume"),
        ("--until 9 --period 2", "--period has no effect with --resume"),
        ("--until 9 --test-inputs", "--test-inputs has no effect with --resume"),
        ("--until 2", "--until 2 is in the past: the snapshot is of time 3"),
        ("", "give a later --until"),
    ];
    for (flags, cause) in cases {
        directory.run(&format!("counter --resume s {flags}")).assert_refused(2, cause);
    }
    directory.run("echo --resume s").assert_refused(1, "error: --resume: ");
}

#[test]
fn a_model_without_serde_is_told_what_to_derive_before_the_run() {
    run("canyon --save s").assert_refused(2, "Serialize");
    run("canyon --resume s").assert_refused(2, "Serialize");
}

#[test]
fn a_generic_model_is_saved_once_its_program_asks_for_snapshots() {
    let directory = Directory::new();
    directory.run("generic --save s").assert_refused(2, "`Program::snapshots`");
    directory.run("savable --save s").assert_ends(0, "\ntime  2\nhello\n");
    assert_eq!(rows(directory.run("savable --resume s --until 9").output()), ["3,echo,hello"]);
    assert_eq!(rows(directory.run_fed("savable --console", "step 2\nback\nstep\n").output()), ["3,echo,hello"]);
}
