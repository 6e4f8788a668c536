//! Going back, and what observers and outputs see of it.

use std::fs;

use devs_core::console::{Console, Error};
use devs_core::{Event, prelude::*};

use crate::support::{Counter, counter, line, replies, session, transcript};

#[test]
fn back_and_forth_says_what_is_replayed() {
    transcript(
        &mut counter(),
        "
        > until 2
        output at 1: count 0
        output at 2: count 1
        time 2, step 2, next at 3
        > back
        back: time 1, step 1, next at 2
        > back 2
        error: line 3: cannot go back 2: the session began 1 step ago
        > until 3
        output at 2: count 1 (replayed)
        output at 3: count 2
        time 3, step 3, next at 4
        > back 3
        back: time 0, step 0, next at 1
        the run ends at its furthest point: time 3, step 3",
    );
}

#[test]
fn observers_and_outputs_get_each_step_once() {
    let record = |script| {
        let (mut events, mut outputs) = (Vec::new(), Vec::new());
        let mut simulation = counter().with_observer(|event: &Event<'_>| events.push(format!("{event:?}")));
        let console = Console::<Counter, _>::new().on_output(|at, sent| {
            outputs.extend(sent.count.drain().map(|count| (at, count)));
            Ok(())
        });
        session(console, &mut simulation, script).result.unwrap();
        drop(simulation);
        (events, outputs)
    };
    let straight = record("until 2.5\ninject add 10\nuntil 8");
    assert_eq!(straight.1.len(), 8);
    assert_eq!(record("until 2.5\ninject add 10\nuntil 5\nback 5\nstep 2\nback\nuntil 7\nback 2\nuntil 8"), straight);
}

#[test]
fn any_step_of_a_long_run_is_rebuilt_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, step| folder.path().join(format!("{name}{step}"));
    // Long enough for checkpoints to be thinned out. Input comes between steps of the timer, and is a step itself.
    let stops = [7, 1_365, 1_366, 20_000, 99_999, 100_000];
    let (mut script, mut at) = (String::new(), 0);
    for stop in stops {
        script += &format!("inject add {stop}\nstep {}\nsave {}\n", stop - at, file("there", stop).display());
        at = stop;
    }
    script += "step\n";
    at += 1;
    for stop in stops.into_iter().rev() {
        script += &format!("back {}\nsave {}\n", at - stop, file("back", stop).display());
        at = stop;
    }
    session(Console::new().on_output(|_, _| Ok(())), &mut counter(), script).result.unwrap();
    for stop in stops {
        let [there, back] = ["there", "back"].map(|name| fs::read(file(name, stop)).unwrap());
        assert!(there == back, "step {stop}");
    }
}

#[test]
fn a_replay_stops_short_of_a_clock_that_had_moved_on() {
    let replies = replies(&mut counter(), "until 2.75\nback\nuntil 2.5\nuntil 2.9");
    assert!(replies.ends_with("time 2.5, step 2, next at 3\ntime 2.9, step 2, next at 3\n"), "{replies}");
}

#[test]
fn input_in_the_past_starts_another_future_and_says_so() {
    let mut simulation = counter();
    let replies = replies(
        &mut simulation,
        "until 3.5\ninject add 1000\nuntil 5\nback 4\ninject add 10\nuntil 4\nback 3\nuntil 4",
    );
    assert!(
        replies.contains("a new course after step 2; the outputs already given up to step 6 are of the old one"),
        "{replies}"
    );
    assert_eq!((simulation.now(), simulation.model().count), (4.0, 14));
}

#[test]
fn the_past_of_a_recorded_run_cannot_be_changed() {
    let mut simulation = counter().with_observer(|_: &Event<'_>| {});
    let replies = replies(&mut simulation, "until 3\nback\ninject add 10\nuntil 4");
    assert!(replies.contains("error: line 3: cannot change the past of a run that is being recorded"), "{replies}");
    assert_eq!(simulation.model().count, 4);
}

#[test]
fn back_returns_to_just_before_a_failure() {
    let ended = session(Console::new(), &mut line(), "inject job 12\nloop\nstep\nback\nshow servers[1]\nstep");
    assert!(ended.replies.contains("error: line 3: the run has failed"), "{}", ended.replies);
    assert!(ended.replies.contains("back: time 2, step 2, next at 4\nservers[1]: Server, Busy"), "{}", ended.replies);
    assert_eq!(ended.replies.matches("unlucky job").count(), 3, "{}", ended.replies);
    assert!(matches!(ended.result, Err(Error::Run(_))));
}

#[test]
fn a_failure_can_be_undone() {
    let mut simulation = line();
    let ended = session(Console::new(), &mut simulation, "inject job 12\nloop\nback 3\ninject job 1\nloop");
    assert!(ended.result.is_ok() && ended.replies.contains("output at 4: done 3"), "{}", ended.replies);
}

#[atomic(states(Wait = 1.0))]
struct Opaque;

#[behavior]
impl Opaque {
    #[internal(Wait => Wait)]
    fn tick();
}

#[test]
fn a_model_without_serde_is_told_what_it_lacks() {
    let folder = tempfile::tempdir().unwrap();
    let mut simulation = Simulation::new(Opaque);
    let replies =
        replies(&mut simulation, &format!("until 2\nback\nsave {}/run\nshow\nuntil 3", folder.path().display()));
    let lack = "snapshots need `#[derive(Serialize, Deserialize)]` on Opaque and on all it holds";
    assert!(replies.contains(&format!("cannot go back: {lack}")) && replies.contains(&format!("cannot save: {lack}")));
    assert_eq!((simulation.now(), folder.path().read_dir().unwrap().count()), (3.0, 0));
}
