//! Input, pauses and stops from outside the run.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use devs_core::prelude::*;
use devs_core::realtime::{self, Clock, Handle, InjectError, Pacer, SystemClock};

use crate::support::{FakeClock, Ticker, ticker};

type Inputs = <Ticker<f64> as devs_core::Interface>::Inputs;

fn note(handle: &Handle<Inputs>, note: u32) {
    handle.inject(|inputs| inputs.note.send(note)).unwrap();
}

fn at(clock: &FakeClock, seconds: f64, handle: &Handle<Inputs>, action: fn(&Handle<Inputs>)) {
    let handle = handle.clone();
    clock.at(seconds, move || action(&handle));
}

#[test]
fn input_wakes_a_passive_run_at_the_time_reached() {
    let (clock, mut simulation, (handle, mut inbox)) = (FakeClock::default(), ticker(INF), realtime::channel());
    at(&clock, 6.0, &handle, |handle| note(handle, 1));
    at(&clock, 9.0, &handle, |handle| note(handle, 2));
    drop(handle);
    let stop = Pacer::new(clock, 2.0).unwrap().serve(&mut simulation, &mut inbox, INF, |_, _| {}).unwrap();
    assert_eq!(simulation.model().notes, [(3.0, 1), (4.5, 2)]);
    assert_eq!(stop, Stop::Passive);
}

/// Stands still, really sleeps when there is no deadline, and says when it is about to.
struct Announcing(mpsc::Sender<()>);

impl Clock for Announcing {
    fn now(&mut self) -> Duration {
        Duration::ZERO
    }

    fn sleep_until(&mut self, deadline: Option<Duration>) {
        assert_eq!(deadline, None);
        let _ = self.0.send(());
        SystemClock::new().sleep_until(None);
    }
}

#[test]
fn another_thread_wakes_a_sleeping_run() {
    let (mut simulation, (handle, mut inbox), (sleeping, asleep)) = (ticker(INF), realtime::channel(), mpsc::channel());
    let sender = thread::spawn(move || {
        asleep.recv().unwrap();
        (0..100).for_each(|number| note(&handle, number));
    });
    Pacer::new(Announcing(sleeping), 1.0).unwrap().serve(&mut simulation, &mut inbox, INF, |_, _| {}).unwrap();
    sender.join().unwrap();
    assert!(simulation.model().notes.iter().map(|&(_, note)| note).eq(0..100));
}

#[test]
fn a_flood_of_input_does_not_starve_a_timer() {
    let (clock, (handle, mut inbox)) = (FakeClock::default(), realtime::channel());
    (0..10_000).for_each(|number| note(&handle, number));
    // Each input takes 1/128 s to handle, so the flood would last far beyond the end.
    let busy = |event: &devs_core::Event<'_>| {
        clock.pass(if matches!(event.kind, devs_core::EventKind::Input { .. }) { 1.0 / 128.0 } else { 0.0 });
    };
    let (mut simulation, mut ticks) = (ticker(1.0).with_observer(busy), Vec::new());
    let mut pacer = Pacer::new(clock.clone(), 1.0).unwrap();
    pacer.serve(&mut simulation, &mut inbox, 5.0, |at, _| ticks.push((at, clock.seconds() - at))).unwrap();
    assert_eq!(ticks, [1.0, 2.0, 3.0, 4.0, 5.0].map(|at| (at, 1.0 / 128.0)));
    assert_eq!((simulation.model().notes.len(), inbox.len()), (641, 10_000 - 641));
    assert_eq!(pacer.missed(), 0);
}

#[test]
fn flat_out_input_joins_the_next_step() {
    let (mut simulation, (handle, mut inbox)) = (ticker(1.0), realtime::channel());
    (0..3).for_each(|number| note(&handle, number));
    Pacer::new(FakeClock::default(), 0.0).unwrap().serve(&mut simulation, &mut inbox, 9.0, |_, _| {}).unwrap();
    assert_eq!(simulation.model().notes, [(1.0, 0), (2.0, 1), (3.0, 2)]);
}

#[test]
fn much_input_at_one_instant_is_no_zero_time_loop() {
    let (mut simulation, (handle, mut inbox)) = (ticker(INF), realtime::channel());
    simulation.set_zero_time_limit(50);
    (0..200).for_each(|number| note(&handle, number));
    Pacer::new(FakeClock::default(), 0.0).unwrap().serve(&mut simulation, &mut inbox, 9.0, |_, _| {}).unwrap();
    assert_eq!(simulation.model().notes, Vec::from_iter((0..200).map(|number| (0.0, number))));
}

#[test]
fn a_pause_holds_time_and_input() {
    let (clock, mut simulation, (handle, mut inbox)) = (FakeClock::default(), ticker(1.0), realtime::channel());
    at(&clock, 1.5, &handle, Handle::pause);
    at(&clock, 50.0, &handle, |handle| note(handle, 7));
    at(&clock, 101.5, &handle, Handle::resume);
    let (mut pacer, mut ticks) = (Pacer::new(clock.clone(), 1.0).unwrap(), Vec::new());
    pacer.serve(&mut simulation, &mut inbox, 3.0, |_, _| ticks.push(clock.seconds())).unwrap();
    assert_eq!(ticks, [1.0, 102.0, 103.0]);
    assert_eq!(simulation.model().notes, [(1.5, 7)]);
    assert_eq!(pacer.missed(), 0);
}

#[test]
fn a_pause_ends_with_the_last_handle() {
    let (clock, mut simulation, (handle, mut inbox)) =
        (FakeClock::default(), ticker(1.0), realtime::channel::<Inputs>());
    handle.pause();
    clock.at(10.0, move || drop(handle));
    Pacer::new(clock.clone(), 1.0).unwrap().serve(&mut simulation, &mut inbox, 2.0, |_, _| {}).unwrap();
    assert_eq!((simulation.now(), clock.seconds()), (2.0, 12.0));
}

#[test]
fn a_stopped_run_can_be_served_again() {
    let (clock, mut simulation, (handle, mut inbox)) = (FakeClock::default(), ticker(1.0), realtime::channel());
    at(&clock, 1.5, &handle, |handle| {
        note(handle, 7);
        handle.stop();
    });
    let (mut pacer, mut ticks) = (Pacer::new(clock.clone(), 1.0).unwrap(), Vec::new());
    assert_eq!(pacer.serve(&mut simulation, &mut inbox, INF, |_, _| {}).unwrap(), Stop::Requested);
    assert_eq!((simulation.now(), inbox.len()), (1.5, 1));
    clock.pass(100.0);
    let stop = pacer.serve(&mut simulation, &mut inbox, 3.0, |_, _| ticks.push(clock.seconds())).unwrap();
    assert_eq!((stop, ticks), (Stop::TimeReached, vec![102.0, 103.0]));
    assert_eq!(simulation.model().notes, [(1.5, 7)]);
}

#[test]
fn a_stop_ends_a_pause() {
    let (clock, mut simulation, (handle, mut inbox)) = (FakeClock::default(), ticker(1.0), realtime::channel());
    at(&clock, 0.5, &handle, Handle::pause);
    at(&clock, 20.0, &handle, Handle::stop);
    let stop = Pacer::new(clock, 1.0).unwrap().serve(&mut simulation, &mut inbox, INF, |_, _| {}).unwrap();
    assert_eq!((stop, simulation.now()), (Stop::Requested, 0.5));
}

#[test]
fn input_for_a_dropped_inbox_is_an_error() {
    let (handle, inbox) = realtime::channel::<Inputs>();
    drop(inbox);
    let error = handle.inject(|inputs| inputs.note.send(1)).unwrap_err();
    assert_eq!(error.to_string(), "the simulation takes no more input");
}

#[test]
fn a_full_inbox_refuses_input_until_the_run_has_taken_some() {
    let (mut simulation, (handle, mut inbox)) = (ticker(INF), realtime::channel());
    (0..65_536).for_each(|number| note(&handle, number));
    assert_eq!(handle.inject(|inputs| inputs.note.send(0)), Err(InjectError::Full));
    Pacer::new(FakeClock::default(), 0.0).unwrap().serve(&mut simulation, &mut inbox, 0.0, |_, _| {}).unwrap();
    note(&handle, 65_536);
    drop(handle);
    Pacer::new(FakeClock::default(), 0.0).unwrap().serve(&mut simulation, &mut inbox, INF, |_, _| {}).unwrap();
    assert!(simulation.model().notes.iter().map(|&(_, number)| number).eq(0..=65_536));
}

#[test]
fn a_bad_end_or_a_failed_run_is_an_error_at_once() {
    let (mut pacer, (_handle, mut inbox)) = (Pacer::new(FakeClock::default(), 1.0).unwrap(), realtime::channel());
    for (period, end) in [(1.0, -1.0), (1.0, f64::NAN), (-1.0, 4.0)] {
        assert!(pacer.serve(&mut ticker(period), &mut inbox, end, |_, _| {}).is_err());
    }
    assert_eq!(pacer.clock().seconds(), 0.0);
}
