//! A program that changes the run while the console has it.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use devs_core::console::Console;
use devs_core::prelude::*;

use crate::support::{Counter, Line, counter, line, session};

coupled! {
    struct Club {
        members: Vec<Counter>,
    }
}

#[test]
fn the_host_is_served_while_no_command_comes() {
    let (reader, mut writer) = io::pipe().unwrap();
    let mut simulation = Simulation::new(Club { members: Vec::new() });
    let admit = |simulation: &mut Simulation<Club>| {
        if simulation.model().members.len() < 3 {
            simulation.edit(|club| club.members.push(Counter::default()))?;
            if simulation.model().members.len() == 3 {
                writeln!(writer, "until 2\nquit").unwrap();
            }
        }
        Ok(())
    };
    Console::new().script(reader).replies(io::sink()).host(admit).run(&mut simulation).unwrap();
    assert_eq!(Vec::from_iter(simulation.model().members.iter().map(|member| member.count)), [2, 2, 2]);
}

#[test]
fn a_passive_loop_waits_for_the_host_and_its_clock_keeps_pace() {
    let mut simulation = line();
    let mut sent = None;
    let send_at_five = |simulation: &mut Simulation<Line>| match simulation.now() {
        now if now >= 5.0 && sent.is_none() => simulation.schedule(*sent.insert(now), |inputs| inputs.job.send(1)),
        _ => Ok(()),
    };
    let ended = session(Console::new().end(20.0).host(send_at_five), &mut simulation, "time 2\nloop");
    assert!((5.0..5.01).contains(&sent.unwrap()));
    assert_eq!((simulation.steps(), simulation.now(), ended.seconds), (3, 20.0, 40.0));
}

#[test]
fn a_passive_loop_that_is_flat_out_waits_with_its_clock_still() {
    let (pressed, mut simulation, mut calls) = (AtomicBool::new(false), line(), 0);
    let give_up = |_: &mut _| {
        calls += 1;
        pressed.store(calls == 100, Ordering::SeqCst);
        Ok(())
    };
    let ended = session(Console::new().end(20.0).interrupt(&pressed).host(give_up), &mut simulation, "loop");
    assert_eq!(ended.replies, "interrupted: time 0, step 0, passive\n");
}

#[test]
fn quit_ends_a_hosted_loop() {
    let ended = session(Console::new().host(|_| Ok(())), &mut line(), "loop\nquit");
    assert_eq!(ended.replies, "stopped: time 0, step 0, passive\n");
}

#[test]
fn a_hosted_run_cannot_go_back() {
    let ended = session(Console::new().host(|_| Ok(())), &mut counter(), "step\nback");
    assert!(ended.replies.contains("cannot go back: the program changes the run from outside"), "{}", ended.replies);
}

#[test]
fn an_error_of_the_host_stops_the_run_and_is_told_once() {
    let mut simulation = counter();
    let too_late = |simulation: &mut Simulation<Counter>| match simulation.now() {
        3.0 => simulation.schedule(1.0, |_| {}),
        _ => Ok(()),
    };
    let ended = session(Console::new().host(too_late), &mut simulation, "until 9\ninfo");
    assert_eq!((simulation.now(), ended.replies.matches("error: ").count()), (3.0, 1));
}
