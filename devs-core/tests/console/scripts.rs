//! How a script is read, and how it deals with a run in progress.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use devs_core::console::{Console, Error};

use crate::support::{Counter, counter, line, replies, session};

#[test]
fn lines_wait_for_a_loop_that_ends() {
    let mut simulation = line();
    assert!(replies(&mut simulation, "inject job 1\nloop\ninfo\nquit\ninject job 2\nloop").contains("time     4\n"));
    assert_eq!(simulation.steps(), 3);
}

#[test]
fn stop_ends_a_loop_that_would_not() {
    let ended = session(Console::new().on_output(|_, _| Ok(())), &mut counter(), "loop\ninfo\nstop\nstop");
    assert!(
        ended.replies.contains("run      running") && ended.replies.contains("stopped: time "),
        "{}",
        ended.replies
    );
    assert!(ended.replies.ends_with("not running\n"));
}

#[test]
fn stop_belongs_to_the_last_loop_and_cuts_nothing_else_short() {
    let mut simulation = line();
    replies(&mut simulation, "inject job 1\nloop\nuntil 9\nstop\nloop\nstop");
    assert_eq!((simulation.now(), simulation.steps()), (9.0, 3));
}

#[test]
fn a_line_that_arrives_during_a_loop_is_obeyed() {
    let (reader, mut writer) = io::pipe().unwrap();
    writeln!(writer, "loop").unwrap();
    let mut simulation = counter();
    let console = Console::<Counter>::new().script(reader).replies(io::sink());
    console
        .on_output(|at, _| if at == 50.0 { writeln!(writer, "stop\nquit") } else { Ok(()) })
        .run(&mut simulation)
        .unwrap();
    assert!(simulation.now() >= 50.0);
}

#[test]
fn a_paced_loop_ends_when_it_is_passive_and_the_script_is_over() {
    let mut simulation = line();
    session(Console::new(), &mut simulation, "time 1\nloop\ninject job 1").result.unwrap();
    assert_eq!(simulation.model().servers[1].job, 2);
}

#[test]
fn a_refused_line_fails_the_script_but_not_the_rest_of_it() {
    let mut simulation = counter();
    let ended = session(Console::new(), &mut simulation, "# warm up\n\nwalk\nuntil 2\nrun");
    assert_eq!(ended.result.unwrap_err().to_string(), "the console refused 2 lines of the script, first line 3");
    let single = session(Console::new(), &mut counter(), "step\nwalk").result;
    assert_eq!(single.unwrap_err().to_string(), "the console refused line 2 of the script");
    assert_eq!(simulation.now(), 2.0);
}

#[test]
fn scripts_are_read_as_editors_save_them() {
    let text = "\u{feff}  Until\t2 \r\n\r\n# déjà vu\r\nSTEP";
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(bytes));
    for script in [text.into(), text.replace('\n', "").into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
        let mut simulation = counter();
        session(Console::new(), &mut simulation, script).result.unwrap();
        assert_eq!(simulation.now(), 3.0);
    }
}

#[test]
fn unreadable_scripts_are_refused_with_their_line() {
    let ended = session(Console::new(), &mut counter(), b"step\nsave caf\xe9\n");
    assert_eq!(ended.result.unwrap_err().to_string(), "line 2 of the script is not UTF-8; save the script as UTF-8");
    let endless = Console::new().script(io::repeat(b'x')).replies(io::sink()).run(&mut counter());
    assert_eq!(endless.unwrap_err().to_string(), "line 1 of the script is longer than 1 MiB");
}

#[test]
fn ctrl_c_ends_a_script_between_steps() {
    let (pressed, mut simulation) = (AtomicBool::new(false), counter());
    let console = Console::new().interrupt(&pressed).on_output(|at, _| {
        pressed.store(at == 5.0, Ordering::SeqCst);
        Ok(())
    });
    assert!(matches!(session(console, &mut simulation, "loop\nuntil 9").result, Err(Error::Interrupted)));
    assert_eq!(simulation.now(), 5.0);
}

#[test]
fn a_closed_pipe_ends_the_session() {
    let mut simulation = counter();
    let ended =
        session(Console::new().on_output(|_, _| Err(io::ErrorKind::BrokenPipe.into())), &mut simulation, "loop");
    assert!(matches!(ended.result, Err(Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe));
    assert_eq!(simulation.steps(), 1);
}
