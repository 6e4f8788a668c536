//! Flags, input, output and the summary of an ordinary run.

use std::time::Instant;

use crate::process::{Directory, run};

#[test]
fn outputs_go_to_standard_output_and_the_summary_to_standard_error() {
    let finished = run("counter --seed 40 --period 0.5 --until 1");
    assert_eq!(
        finished.stderr,
        "stopped at time 1 after 2 steps: the end time was reached\ncount    42\nperiods  2\n42 at 1\n"
    );
    assert_eq!(finished.output(), "time,port,value\n0.5,tick,40\n1,tick,41\n");
    assert_eq!(run("counter --quiet").stderr, "");
}

#[test]
fn the_default_end_time_applies_without_until_and_is_in_the_help() {
    assert_eq!(run("counter").output(), "time,port,value\n1,tick,0\n2,tick,1\n3,tick,2\n");
    run("counter --until 4.5").assert_ends(0, "4 at 4.5");
    let help = run("counter --help").output();
    assert!(
        ["Counts for ever", "Seconds between counts", "[default: 3]"].iter().all(|text| help.contains(text)),
        "{help}"
    );
    assert!(run("demo --help").output().starts_with("Shows an echo"));
}

#[test]
fn with_no_end_time_a_run_ends_when_everything_is_passive() {
    let finished = run("echo --test-inputs");
    finished.assert_ends(0, "stopped at time 3 after 2 steps: everything is passive");
    assert_eq!(finished.output(), "time,port,value\n3,echo,hello\n");
    run("echo").assert_ends(0, "the model had no input");
}

#[test]
fn input_that_the_run_did_not_reach_is_told() {
    let finished = Directory::new().run_fed("echo --input - --until 5", "1,word,a\n8,word,b\n9,word,c\n");
    finished.assert_ends(0, "note: the input from time 8 on was not sent");
}

#[test]
fn default_test_inputs_give_way_to_a_file() {
    assert_eq!(run("demo").output(), "time,port,value\n3,echo,hello\n");
    assert_eq!(Directory::new().run_fed("demo --input -", "5,word,hi").output(), "time,port,value\n7,echo,hi\n");
}

#[test]
fn output_is_input_again_and_holds_no_formula() {
    let lines = concat!(
        r#"{"time": 0, "port": "word", "value": "=1+1"}"#,
        "\n",
        r#"{"time": 3, "port": "word", "value": "a, \"b\""}"#
    );
    let directory = Directory::new().with("in.jsonl", lines);
    let once = directory.run("echo --input in.jsonl").output();
    assert_eq!(once, "time,port,value\n2,echo,\"\"\"=1+1\"\"\"\n5,echo,\"a, \"\"b\"\"\"\n");
    let twice = directory.run_fed("echo --input -", &once.replace("echo", "word")).output();
    assert_eq!(twice, once.replace("\n5,", "\n7,").replace("\n2,", "\n4,"));
}

#[test]
fn a_bad_row_stops_the_run_before_it_starts() {
    let directory = Directory::new().with("in.csv", "time,port,value\n1,word,a\n900,wrod,b\n").with("old.csv", "kept");
    let finished = directory.run("echo --input in.csv --trace old.csv");
    finished.assert_refused(1, "error: --input in.csv: line 3: no port `wrod`; did you mean `word`?");
    assert_eq!(directory.read("old.csv"), "kept");
    directory.run("echo --input absent.csv").assert_refused(1, "--input absent.csv: ");
}

#[test]
fn what_the_reader_assumed_is_told() {
    let finished =
        Directory::new().with("in.csv", b"time;port;value\r\n0,5;word;Zo\xeb\r\n").run("echo --input in.csv --quiet");
    finished.assert_ends(0, "Windows-1252");
    assert_eq!(finished.output(), "time,port,value\n2.5,echo,Zoë\n");
}

#[test]
fn wrong_flags_are_refused_with_the_cause() {
    let cases = [
        ("counter --until -1", "a run starts at time 0"),
        ("counter --until NaN", "expected seconds"),
        ("counter --until 1h", "expected seconds"),
        ("counter --pace -1", "expected a number from 0 up"),
        ("counter --pace inf", "expected a number from 0 up"),
        ("counter --seed x", "--seed"),
        ("counter --test-inputs", "`Counter` declares none"),
        ("counter --trace-only self", "--trace <FILE>"),
        ("echo --console --input -", "cannot both read standard input"),
        // `cli::run` reads the real arguments, which here are those of the test harness.
        ("harness", "unexpected argument 'programs::main'"),
    ];
    for (line, cause) in cases {
        run(line).assert_refused(2, cause);
    }
}

#[test]
fn options_that_make_no_model_and_options_named_like_flags_are_errors() {
    run("counter --period 0").assert_refused(1, "error: the period must not be zero");
    run("clashing").assert_refused(1, "the model's option `seed` (--seed) has the name of a flag");
}

#[test]
fn a_common_flag_gives_way_to_an_option_of_its_name() {
    let output = run("shadowing --pace 500 --trace 7 --extra 1 --until 1000").output();
    assert_eq!(output, "time,port,value\n500,tick,8\n1000,tick,9\n");
    assert!(!run("shadowing --help").output().contains("real time"));
    run("shadowing --until 1 --report-limit 5").assert_refused(2, "--report <FILE>");
}

#[test]
fn a_paced_run_takes_at_least_its_time_and_gives_the_same_output() {
    let started = Instant::now();
    let paced = run("counter --until 3.9 --pace 0.05").output();
    assert!(started.elapsed().as_secs_f64() >= 3.9 * 0.05);
    assert_eq!(paced, run("counter --until 3.9 --pace 0").output());
}

#[test]
fn the_console_prints_outputs_as_csv_and_feeds_the_trace() {
    let directory = Directory::new();
    let finished = directory.run_fed("canyon --console --trace run.txt", "inject word hi\nuntil 10\nquit\n");
    assert_eq!(finished.output(), "time,port,value\n4,echo,hi\n");
    assert!(directory.read("run.txt").contains("time 4, step 3"));
}

#[test]
fn the_console_is_bound_by_until_and_not_by_the_default_end() {
    let rows = |line| Directory::new().run_fed(line, "step 9\n").stdout.lines().count() - 1;
    assert_eq!((rows("counter --console"), rows("counter --console --until 5")), (9, 5));
}

#[test]
#[cfg(all(feature = "blocks", feature = "experiment"))]
fn random_streams_that_are_alike_are_warned_of_once() {
    for (flags, warning) in [
        ("--till 0", "2 random streams, in `Source` and `Station`, give the same numbers"),
        ("--clerk 0", "2 random streams, in `Clerk` and `Source`,"),
        ("--clone --replications 5", "3 random streams, in `Station`,"),
    ] {
        let said = run(&format!("shop {flags}")).stderr;
        assert!(said.contains(warning) && said.matches("random streams").count() == 1, "{said}");
    }
    // Constant durations have no stream, and copies have their own.
    for flags in ["--seed 0", "--replications 5", "--clone --quiet"] {
        let finished = run(&format!("shop {flags}"));
        assert!(finished.status == Some(0) && !finished.stderr.contains("random streams"), "{}", finished.stderr);
    }
}
