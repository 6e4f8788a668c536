//! The files that a run writes, and the checks on them before it starts.

use crate::process::{Directory, run};

const INPUT: &str = "time,port,value\n1,word,hi\n";

#[test]
fn one_run_writes_every_kind_of_file() {
    let directory = Directory::new().with("in.csv", INPUT);
    let files = "--trace a.txt --trace a.csv --trace a.jsonl --trace a.VCD --report a.html --diagram a.dot";
    assert_eq!(
        directory.run(&format!("canyon --input in.csv --until 8 {files}")).output(),
        "time,port,value\n5,echo,hi\n"
    );
    assert!(directory.read("a.txt").contains("Busy -> Idle, passive"));
    assert!(directory.read("a.csv").contains("3,5,walls[1],Echo,internal,,,Busy,Idle,inf\n"));
    assert!(directory.read("a.jsonl").starts_with("{\"format\":\"devs-trace\",\"version\":1}\n"));
    assert!(directory.read("a.VCD").ends_with("\n#8\n"));
    assert!(directory.read("a.html").contains("everything is passive"));
    assert!(directory.read("a.dot").contains("digraph"));
}

#[test]
fn a_trace_can_be_limited_to_some_components() {
    let directory = Directory::new().with("in.csv", INPUT);
    directory.run("canyon --input in.csv --trace a.csv --trace-only walls[1]").output();
    let trace = directory.read("a.csv");
    assert!(trace.lines().count() > 3 && trace.lines().skip(1).all(|row| row.contains(",walls[1],")), "{trace}");
}

#[test]
fn a_path_that_can_match_nothing_is_refused() {
    let cases = [
        ("wall", "Canyon has no component `wall`; did you mean `walls`?"),
        ("walls[2]", "`walls` has 2 members"),
        ("walls[x]", "`[x]` is not an index such as [0]"),
        ("walls[0].echo", "Echo has no component `echo`\n"),
        ("walls[*].echo", "Echo has no component `echo`\n"),
    ];
    for (path, cause) in cases {
        run(&format!("canyon --trace a.csv --trace-only {path}")).assert_refused(2, cause);
    }
}

#[test]
fn a_path_that_matched_nothing_gets_a_note() {
    let finished = run("valley --trace a.csv --trace-only distant_walls[7] --trace-only distant_walls");
    finished.assert_ends(0, "note: --trace-only distant_walls[7] matched no event");
    assert!(!finished.stderr.contains("distant_walls matched"), "{}", finished.stderr);
}

#[test]
fn the_columns_of_a_text_trace_line_up_from_the_start() {
    let directory = Directory::new();
    directory.run("valley --trace a.txt").output();
    let columns: Vec<usize> = directory.read("a.txt").lines().filter_map(|line| line.find("start")).collect();
    assert_eq!(columns, [28, 28]);
}

#[test]
fn a_diagram_alone_runs_nothing() {
    let directory = Directory::new();
    assert_eq!(directory.run("endless --diagram a.mmd").output(), "");
    assert!(directory.read("a.mmd").contains("Counting"));
}

#[test]
fn a_report_says_what_it_left_out() {
    run("counter --until 100 --report a.html --report-limit 10").assert_ends(0, "note: the report leaves out");
}

#[test]
fn names_and_places_are_checked_before_an_endless_run() {
    let directory = Directory::new();
    std::fs::create_dir(directory.path("folder.html")).unwrap();
    let cases = [
        ("--trace a.xlsx", 2, "must end in .txt, .csv, .jsonl or .vcd"),
        ("--report a.csv", 2, "must end in .html"),
        ("--diagram a.png", 2, "must end in .dot or .mmd"),
        ("--report absent/a.html", 1, "--report absent/a.html: there is no directory absent"),
        ("--save absent/a", 1, "there is no directory absent"),
        ("--save absent/", 1, "not a file's name"),
        ("--report folder.html", 1, "is a directory"),
    ];
    for (flags, status, cause) in cases {
        directory.run(&format!("endless --trace first.txt {flags}")).assert_refused(status, cause);
    }
    assert!(!directory.path("first.txt").exists());
}

#[test]
fn no_file_overwrites_the_input_or_another() {
    let directory = Directory::new().with("in.csv", INPUT);
    directory
        .run("echo --input in.csv --trace ./in.csv")
        .assert_refused(2, "--trace ./in.csv would overwrite --input in.csv");
    directory.run("echo --input in.csv --save in.csv").assert_refused(2, "same file");
    directory.run("echo --trace a.csv --trace ./a.csv").assert_refused(2, "same file");
    directory.run("echo --report a.html --save a.html").assert_refused(2, "same file");
    directory.run("echo --resume in.csv --trace in.csv").assert_refused(2, "same file");
    assert_eq!(directory.read("in.csv"), INPUT);
}

#[cfg(unix)]
#[test]
fn links_and_redirections_do_not_hide_a_clash() {
    use std::{fs, os::unix::fs::symlink};
    let directory = Directory::new().with("in.csv", INPUT);
    symlink("in.csv", directory.path("soft.csv")).unwrap();
    symlink("new.csv", directory.path("dangling.csv")).unwrap();
    fs::hard_link(directory.path("in.csv"), directory.path("hard.csv")).unwrap();
    directory.run("echo --input in.csv --trace soft.csv").assert_refused(2, "same file");
    directory.run("echo --input in.csv --trace hard.csv").assert_refused(2, "same file");
    directory.run("echo --trace new.csv --trace dangling.csv").assert_refused(2, "same file");

    let stdin = fs::File::open(directory.path("in.csv")).unwrap();
    let stderr = directory.command("echo --input - --trace in.csv").stdin(stdin).output().unwrap().stderr;
    assert!(String::from_utf8(stderr).unwrap().contains("would overwrite standard input"));
    let stdout = fs::File::create(directory.path("out.csv")).unwrap();
    let stderr = directory.command("echo --trace out.csv").stdout(stdout).output().unwrap().stderr;
    assert!(String::from_utf8(stderr).unwrap().contains("would overwrite standard output"));
    assert_eq!(directory.read("in.csv"), INPUT);
}

#[test]
fn the_console_saves_over_no_file_of_the_run_but_the_one_it_resumed() {
    let directory = Directory::new().with("in.csv", INPUT);
    for file in ["./in.csv", "a.txt", "a.html", "s"] {
        let flags = "--console --input in.csv --trace a.txt --report a.html --save s";
        let finished = directory.run_fed(&format!("echo {flags}"), &format!("save {file}\n"));
        finished.assert_ends(1, &format!("`save {file}` would overwrite --"));
    }
    assert_eq!(directory.read("in.csv"), INPUT);
    directory.run("echo --save s").output();
    directory.run_fed("echo --console --resume s", "save s\n").assert_ends(0, "saved step 0 in s");
}

#[test]
fn a_bad_input_leaves_the_diagram_untouched() {
    let directory = Directory::new().with("in.csv", "1,wrod,hi\n").with("d.dot", "kept");
    directory.run("echo --diagram d.dot --input in.csv").assert_refused(1, "no port `wrod`");
    assert_eq!(directory.read("d.dot"), "kept");
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(unix)]
#[test]
fn a_full_disk_leaves_every_earlier_file() {
    let mut cases = vec![("", "--report"), ("", "--diagram"), ("", "--save")];
    if cfg!(feature = "experiment") {
        cases.extend(["--report", "--runs", "--means"].map(|flag| ("--replications 2", flag)));
    }
    for (more, flag) in cases {
        let name = if flag == "--diagram" { "a.dot" } else { "a.html" };
        let directory = Directory::new().with(name, "kept");
        let command =
            directory.command_after("trap '' XFSZ; ulimit -f 0", &format!("counter --until 3 {more} {flag} {name}"));
        Directory::spawn(command).finish().assert_ends(1, "File too large");
        assert_eq!(directory.read(name), "kept");
        assert_eq!(std::fs::read_dir(directory.path("")).unwrap().count(), 1);
    }
}

#[test]
fn a_file_that_an_option_of_the_model_names_is_not_overwritten() {
    let directory = Directory::new().with("plan.csv", "kept");
    directory.run("planned --plan plan.csv --trace plan.csv").assert_refused(2, "would overwrite --plan plan.csv");
}
