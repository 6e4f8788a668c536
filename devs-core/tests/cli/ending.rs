//! Runs that end early: errors, panics, Ctrl-C, a closed pipe and a full disk. The files are finished all the same.

use crate::process::{Directory, run};

const FILES: &str = "--trace a.vcd --trace a.jsonl --report a.html --save a.snapshot";

#[track_caller]
fn assert_files_finished(directory: &Directory, reason: &str) {
    let waveform = directory.read("a.vcd");
    let mut parser = vcd::Parser::new(waveform.as_bytes());
    parser.parse_header().unwrap();
    assert!(parser.map(Result::unwrap).count() > 3);
    let trace = directory.read("a.jsonl");
    assert!(trace.ends_with("}\n"));
    assert!(directory.read("a.html").contains(reason));
}

#[test]
fn after_an_error_of_the_model() {
    let directory = Directory::new().with("in.csv", "1,word,hi\n4,word,fail\n").with("a.snapshot", "kept");
    let finished = directory.run(&format!("echo --input in.csv {FILES}"));
    finished.assert_ends(1, "told to fail");
    finished.assert_ends(1, "--save a.snapshot: not written after an error");
    assert_eq!(finished.stdout, "time,port,value\n3,echo,hi\n");
    assert_files_finished(&directory, "told to fail");
    assert_eq!(directory.read("a.snapshot"), "kept");
}

#[test]
fn after_a_panic_of_the_model() {
    let directory = Directory::new().with("in.csv", "1,word,hi\n4,word,panic\n");
    let finished = directory.run(&format!("echo --input in.csv {FILES}"));
    finished.assert_ends(1, "the model's own bug");
    finished.assert_ends(1, "error: the model panicked at time 4");
    assert_eq!(finished.stdout, "time,port,value\n3,echo,hi\n");
    assert_files_finished(&directory, "the model panicked");
}

#[test]
fn a_fault_at_set_up_is_an_error_even_with_no_step_to_make() {
    run("counter --period -1 --until 0").assert_ends(1, "Counting");
}

#[test]
fn a_closed_pipe_ends_an_endless_run_quietly() {
    let directory = Directory::new();
    let mut running = directory.start(&format!("endless --until inf --report-limit 100 {FILES}"));
    assert_eq!([running.line(), running.line()], ["time,port,value", "1,tick,0"]);
    running.stdout = None;
    let finished = running.finish();
    assert_eq!((finished.status, finished.stderr.as_str()), (Some(0), ""));
    assert_files_finished(&directory, "standard output was closed");
}

#[cfg(unix)]
#[test]
fn ctrl_c_stops_between_steps_and_the_snapshot_goes_on_from_there() {
    let directory = Directory::new();
    let mut running = directory.start(&format!("endless --report-limit 100 {FILES}"));
    running.line();
    running.press_ctrl_c();
    let finished = running.finish();
    finished.assert_ends(130, "interrupted");
    assert_files_finished(&directory, "interrupted");

    let ticks = finished.stdout.lines().count();
    let rest = directory.run(&format!("endless --resume a.snapshot --until {}", ticks + 1)).output();
    assert_eq!(rest, format!("time,port,value\n{},tick,{ticks}\n", ticks + 1));
}

#[cfg(unix)]
#[test]
fn a_run_with_no_end_says_so_and_ctrl_c_cuts_a_paced_wait_short() {
    use std::io::{BufRead, BufReader};
    let directory = Directory::new();
    let mut running = directory.start("endless --pace 3600");
    let note = BufReader::new(running.child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
    assert!(note.contains("this run has no end time"), "{note}");
    running.press_ctrl_c();
    running.finish().assert_ends(130, "stopped at time 0 after 0 steps: interrupted");
}

#[cfg(target_os = "linux")]
#[test]
fn a_trace_on_a_full_disk_stops_an_endless_run_with_an_error() {
    let directory = Directory::new();
    std::os::unix::fs::symlink("/dev/full", directory.path("full.csv")).unwrap();
    directory
        .run(&format!("endless --trace full.csv {FILES}"))
        .assert_ends(1, "error: --trace full.csv: No space left");
    assert_files_finished(&directory, "a trace could not be written");
}

#[cfg(unix)]
#[test]
fn sigterm_and_sighup_finish_the_files_as_ctrl_c_does() {
    for (signal, status, console) in [("TERM", 143, ""), ("HUP", 129, ""), ("TERM", 143, "--console")] {
        let directory = Directory::new();
        let mut running = directory.start(&format!("endless --report-limit 100 {FILES} {console}"));
        std::io::Write::write_all(running.child.stdin.as_mut().unwrap(), b"loop\n").unwrap();
        assert_eq!([running.line(), running.line()], ["time,port,value", "1,tick,0"]);
        running.signal(signal);
        running.finish().assert_ends(status, "interrupted");
        assert_files_finished(&directory, "interrupted");
        assert!(directory.path("a.snapshot").exists());
    }
}

#[cfg(unix)]
#[test]
fn under_nohup_a_hang_up_stops_nothing() {
    let directory = Directory::new();
    let mut running = Directory::spawn(directory.command_after("trap '' HUP", "endless --until 50000"));
    running.line();
    running.signal("HUP");
    running.finish().assert_ends(0, "stopped at time 50000");
}

#[test]
fn a_paced_run_waits_for_its_end_even_if_the_model_is_passive() {
    let began = std::time::Instant::now();
    run("echo --until 3 --pace 0.1").assert_ends(0, "stopped at time 3");
    assert!(began.elapsed().as_millis() >= 300);
}

#[test]
fn a_run_that_ends_in_a_deadlock_says_so_and_can_be_resumed() {
    const JOB: &str = "the van waits for the bus";
    for flags in ["", "--until 5", "--until 5 --pace 0.001"] {
        let directory = Directory::new().with("free.csv", "7,free\n");
        directory.run(&format!("crossing {flags} {FILES}")).assert_ends(1, JOB);
        assert_files_finished(&directory, JOB);
        directory.run("crossing --resume a.snapshot --input free.csv").assert_ends(0, "everything is passive");
    }
    run("crossing --until 0.5").assert_ends(0, "the end time was reached");

    for command in ["step", "until 5", "loop"] {
        let console = |script: &str| Directory::new().run_fed("crossing --console", &format!("{command}\n{script}"));
        console("").assert_ends(1, JOB);
        console("inject free\nloop\n").assert_ends(0, JOB);
    }

    #[cfg(feature = "experiment")]
    {
        use devs_core::experiment::{Experiment, Grid};
        run("crossing --replications 2 --until 5").assert_ends(1, JOB);
        let build = |_, _: &()| crate::programs::Crossing::default();
        let results = Experiment::new("crossing").run(&Grid::new(()), build, 5.0, |_| [("x", 0.0)]).unwrap();
        assert_eq!(results.failures().filter(|(_, run)| run.failure().unwrap().contains(JOB)).count(), 10);
    }
}
