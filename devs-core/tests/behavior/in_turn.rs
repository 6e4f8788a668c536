//! Several messages in one step: in turn, and by default.

use devs_core::prelude::*;
use devs_core::{Cause, Classic, Event, EventKind};

macro_rules! printer {
    ($name:ident, $($option:ident)?) => {
        #[atomic(states(Ready = INF, Printing = T::from_secs_f64(3.0)), in(page: u8), out(printed: u8), time = T)]
        struct $name<T: Time>(u8, core::marker::PhantomData<T>);

        #[behavior($($option)?)]
        impl<T: Time> $name<T> {
            #[external(Ready, page => Printing)]
            fn load(&mut self, page: u8) {
                self.0 = page;
            }

            #[output(Printing => printed)]
            fn eject(&self) -> u8 {
                self.0
            }

            #[internal(Printing => Ready)]
            fn reset();
        }
    };
}

printer!(Together,);
printer!(InTurn, in_turn);

/// What is printed, ignored and marked as a clash, when each list of pages comes in one step.
macro_rules! story {
    ($time:ty, $model:expr, $input:expr) => {{
        let mut story = Vec::new();
        let mut sim = Simulation::new($model).with_observer(|event: &Event<'_, $time>| {
            let what = match event.kind {
                EventKind::Output { message, .. } => format!("printed {message:?}"),
                EventKind::Ignored { message, .. } => format!("ignored {message:?}"),
                EventKind::Transition { clash: true, .. } => "clash".into(),
                _ => return,
            };
            story.push(format!("{} {what}", event.time.as_secs_f64()));
        });
        let input: &[(f64, &[u8])] = $input;
        for &(time, pages) in input {
            sim.schedule(<$time>::from_secs_f64(time), |input| input.page.extend(pages.iter().copied())).unwrap();
        }
        sim.run().unwrap();
        drop(sim);
        story
    }};
}

/// The second pair comes at the deadline.
const PAGES: &[(f64, &[u8])] = &[(1.0, &[1, 2]), (4.0, &[3, 4]), (9.0, &[5])];

#[test]
fn in_turn_the_second_page_finds_the_printer_busy() {
    let expected = ["1 ignored 2", "4 printed 1", "4 ignored 4", "7 printed 3", "12 printed 5"];
    assert_eq!(story!(f64, InTurn(0, Default::default()), PAGES), expected);
    assert_eq!(story!(Nanos, InTurn(0, Default::default()), PAGES), expected);
    assert_eq!(story!(f64, Classic(InTurn(0, Default::default())), PAGES), expected);
}

#[test]
fn by_default_the_second_page_overwrites_the_first_and_the_transition_is_marked() {
    let expected = ["1 clash", "4 printed 2", "4 clash", "7 printed 4", "12 printed 5"];
    assert_eq!(story!(f64, Together(0, Default::default()), PAGES), expected);
}

#[atomic(states(Count = 9.0, Shut = INF), in(page: u8), out(printed: u8))]
struct Counter;

#[behavior]
impl Counter {
    #[external(Count, page if *page == 0 => Shut)]
    fn shut(&mut self, page: u8) {
        let _ = page;
    }

    #[external(_, page => Count)]
    fn count();

    #[internal(Count => Shut)]
    fn tire();
}

#[test]
fn rules_that_all_stay_in_the_state_are_no_clash() {
    assert_eq!(story!(f64, Counter, &[(1.0, &[1, 2, 3]), (2.0, &[0, 1, 2]), (3.0, &[1, 0])]), ["2 clash", "3 clash"]);
}

#[atomic(states(Idle = INF, Busy = self.work), in(job: f64, note, stop, rest: u8))]
#[derive(Default)]
struct Desk {
    work: f64,
    seen: Vec<(DeskState, f64, f64)>,
}

#[behavior(in_turn)]
impl Desk {
    #[external(Idle, job => Busy)]
    #[external(Busy, job => resume)]
    #[confluent(Busy, job => Busy)]
    fn take(&mut self, work: f64, cx: Context<Self>) {
        self.look(cx);
        self.work = work;
    }

    #[external(_, note => resume)]
    fn look(&mut self, cx: Context<Self>) {
        self.seen.push((cx.state(), cx.elapsed(), cx.remaining()));
    }

    #[external(Busy, stop => Idle)]
    #[internal(Busy => Idle)]
    fn stop();

    #[external(Idle, rest)]
    fn sum(&mut self, rest: &Bag<u8>) -> Next<Self> {
        Next::hold(DeskState::Busy, f64::from(rest.iter().sum::<u8>()))
    }
}

#[test]
fn a_later_message_sees_the_deadline_that_an_earlier_one_set_and_no_time_elapsed() {
    use DeskState::{Busy, Idle};
    let mut sim = Simulation::new(Desk::default());
    sim.schedule(2.0, |input| input.job.extend([5.0, 100.0])).unwrap();
    sim.schedule(3.0, |input| input.note.extend([(), ()])).unwrap();
    sim.schedule(7.0, |input| input.job.extend([1.0, 50.0])).unwrap();
    sim.run().unwrap();
    let at_2_and_3 = [(Idle, 2.0, INF), (Busy, 0.0, 5.0), (Busy, 1.0, 4.0), (Busy, 0.0, 4.0)];
    assert_eq!(sim.model().seen, [&at_2_and_3[..], &[(Busy, 4.0, 0.0), (Busy, 0.0, 1.0)]].concat());
    assert_eq!(sim.now(), 8.0);
}

#[test]
fn ports_take_their_turns_in_the_order_of_the_table() {
    let mut sim = Simulation::new(Desk::default());
    sim.schedule(1.0, |input| input.rest.extend([2, 4])).unwrap();
    sim.schedule(1.0, |input| input.stop.send(())).unwrap();
    sim.schedule(1.0, |input| input.job.send(50.0)).unwrap();
    sim.run().unwrap();
    assert_eq!(sim.now(), 7.0);
}

#[test]
fn a_bad_deadline_ends_the_run_though_a_later_message_would_leave_the_state() {
    let mut sim = Simulation::new(Desk::default());
    sim.schedule(1.0, |input| input.job.extend([-1.0, 2.0])).unwrap();
    sim.schedule(1.0, |input| input.stop.send(())).unwrap();
    let error = sim.run().unwrap_err();
    assert_eq!((error.cause(), error.state()), (&Cause::InvalidDelay(-1.0), Some("Busy")));
    assert_eq!(sim.model().seen.len(), 1);
}

#[atomic(states(Idle = INF, Busy = 1.0), in(job))]
struct Strict;

#[behavior(in_turn)]
impl Strict {
    #[external(Idle, job => Busy)]
    fn take();

    #[external(Busy, job)]
    fn refuse() -> Next<Self> {
        Next::fail("one at a time")
    }

    #[internal(Busy => Idle)]
    fn finish();
}

#[test]
fn a_failure_names_the_state_that_its_message_met() {
    let mut sim = Simulation::new(Strict);
    sim.schedule(1.0, |input| input.job.extend([(), ()])).unwrap();
    let error = sim.run().unwrap_err();
    assert_eq!((error.cause(), error.state()), (&Cause::Failed("one at a time"), Some("Busy")));
}
