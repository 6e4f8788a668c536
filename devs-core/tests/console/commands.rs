//! What each command does and says.

use devs_core::console::Console;
use devs_core::{prelude::*, snapshot};

use crate::support::{Line, Server, counter, line, replies, session, transcript};

#[test]
fn step_tells_what_happened() {
    transcript(
        &mut line(),
        "
        > step
        time 0, step 0, passive
        > inject job 5
        job gets input in the next step, at time 0
        > step 2
        step 1 at time 0
          Line gets job 5
          servers[0] gets job 5
          servers[0] Idle -> Busy (external), next at 2
        step 2 at time 2
          servers[0] sends done 6
          servers[0] Busy -> Idle (internal), passive
          servers[1] gets job 6
          servers[1] Idle -> Busy (external), next at 4
        time 2, step 2, next at 4
        > step 100
        output at 4: done 7
        time 4, step 3, passive",
    );
}

#[test]
fn until_includes_its_time_and_leaves_the_clock_there() {
    transcript(
        &mut counter(),
        "
        > until 2
        output at 1: count 0
        output at 2: count 1
        time 2, step 2, next at 3
        > until 2.5
        time 2.5, step 2, next at 3
        > until 1
        error: line 3: the time is 2.5 already; `back` goes back",
    );
}

#[test]
fn no_command_runs_past_the_end() {
    for script in ["loop", "step 50", "until 9", "until inf"] {
        let mut simulation = counter();
        let ended = session(Console::new().end(2.5), &mut simulation, script);
        assert!(ended.replies.ends_with("end of the run: time 2.5, step 2, next at 3\n"), "{}", ended.replies);
    }
}

#[test]
fn time_sets_the_pace() {
    let ended =
        session(Console::new(), &mut counter(), "time\ntime 2\nuntil 3\ntime 0.5\nstep 2\ntime 0\nuntil 9\ntime -1");
    assert_eq!(ended.seconds, 7.0);
    assert!(ended.replies.starts_with("time 0 (flat out)\ntime 2 (seconds for each simulated second)\n"));
    assert!(ended.replies.contains("error: line 8: -1 is not a pace"));
}

#[test]
fn info_dump_and_show_describe_the_run() {
    let mut simulation = line();
    simulation.schedule(0.0, |inputs| inputs.job.send(5)).unwrap();
    simulation.schedule(10.5, |inputs| inputs.job.send(6)).unwrap();
    transcript(
        &mut simulation,
        "
        > until 1
        time 1, step 1, next at 2
        > info
        model    Line, 2 atomic models
        inputs   job: u32
        outputs  done: u32
        time     1
        step     1
        run      stopped, next at 2
        pace     0 (flat out), 0 deadlines missed
        back     as far as step 0
        > dump
        2     servers[0]  Busy
        10.5  (input)     job 6
        1 passive model
        > dump 1
        2  servers[0]  Busy
        and 1 more
        1 passive model
        > show
        .: Line, next at 2
          inputs   job: u32
          outputs  done: u32
          servers[0]  Server  Busy, next at 2
          servers[1]  Server  Idle, passive
        > show servers
        servers: 2 members
          servers[0]  Server  Busy, next at 2
          servers[1]  Server  Idle, passive
        > show servers[0]
        servers[0]: Server, Busy, next at 2
          inputs   job: u32
          outputs  done: u32
          job = 5",
    );
}

coupled! {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Plant {
        lines: Vec<devs_core::Lifetime<Line>>,
    }
}

#[test]
fn show_looks_through_wrappers() {
    let life = |birth| devs_core::Lifetime::new(Line { servers: [Server { job: 1 }, Server { job: 2 }] }, birth, INF);
    let mut simulation = Simulation::new(devs_core::Classic(Plant { lines: vec![life(0.0), life(5.0)] }));
    assert!(replies(&mut simulation, "show lines[0].servers[1]").ends_with("  job = 2\n"));
    assert_eq!(replies(&mut simulation, "show lines[1]"), "error: line 1: there is no model at `lines[1]` now\n");
    assert_eq!(replies(&mut simulation, "dump"), "5  (lifetime)  a birth or an end\n2 passive models\n");
    assert_eq!(replies(&mut simulation, "break lines[7] Busy"), "breakpoint 1: lines[7] Busy (no such member yet)\n");
}

#[test]
fn a_field_named_like_a_wrapper_is_shown() {
    #[atomic(states(Parked = INF))]
    #[derive(serde::Serialize, serde::Deserialize)]
    struct Car {
        classic: bool,
    }

    impl Behavior for Car {}

    assert!(replies(&mut Simulation::new(Car { classic: true }), "show").ends_with("  classic = true\n"));
}

#[test]
fn breakpoints_stop_a_run() {
    transcript(
        &mut line(),
        "
        > break servers[1]
        breakpoint 1: servers[1]
        > break servers Idle
        breakpoint 2: servers Idle
        > delete 1
        deleted 1 breakpoint
        > break
        breakpoint 2: servers Idle
        > inject job 1
        job gets input in the next step, at time 0
        > loop
        breakpoint 2 (servers[0] Busy -> Idle): time 2, step 2, next at 4
        > delete
        deleted 1 breakpoint
        > loop
        output at 4: done 3
        time 4, step 3, passive",
    );
}

#[test]
fn a_breakpoint_sees_a_transition_that_changes_no_state() {
    let replies = replies(&mut counter(), "break .\ninject add 1\nuntil 9");
    assert!(replies.ends_with("breakpoint 1 (. Wait -> Wait): time 0, step 1, next at 1\n"), "{replies}");
}

#[test]
fn save_writes_a_snapshot_that_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my run.snapshot");
    replies(&mut line(), &format!("inject job 4\nuntil 3\nsave \"{}\"", path.display()));
    let resumed = snapshot::load::<Line>(path).unwrap();
    assert_eq!((resumed.now(), resumed.model().servers[1].job), (3.0, 5));
}

#[test]
fn help_lists_every_command() {
    let help = replies(&mut line(), "help");
    let listed = Vec::from_iter(help.lines().filter_map(|line| line.split(' ').next())).join(" ");
    assert_eq!(listed, "step until loop stop back time info dump show values inject break delete save help quit");
    assert_eq!(replies(&mut line(), "help back").lines().count(), 1);
}

#[test]
fn a_wrong_command_names_its_fault_and_does_nothing() {
    let faults = [
        ("setp", "there is no command `setp`; did you mean `step`?"),
        ("step -1", "`-1` is not a whole number from 0 up"),
        ("step 1 2", "expected `step [N]`"),
        ("until", "expected `until T`"),
        ("until NaN", "`NaN` is not a time in seconds"),
        ("time fast", "`fast` is not a number"),
        ("loop 3", "`loop` takes no arguments"),
        ("show server", "Line has no component `server`; did you mean `servers`?"),
        ("show servers[2]", "`servers` has 2 members, so there is no `servers[2]`"),
        ("show servers[x]", "`[x]` is not an index such as [0]"),
        ("break servers[0] Asleep", "Server has no state `Asleep`; the choice is Busy, Idle"),
        ("delete 4", "there is no breakpoint 4"),
        ("inject jab 1", "jab"),
        ("inject job many", "many"),
        ("\u{1b}[2J", "there is no command `\\u{1b}[2J`"),
    ];
    for (command, fault) in faults {
        let mut simulation = line();
        let replies = replies(&mut simulation, command);
        assert!(replies.starts_with("error: line 1: ") && replies.contains(fault), "{command}: {replies}");
        assert_eq!((simulation.steps(), simulation.next_time()), (0, INF));
    }
}
