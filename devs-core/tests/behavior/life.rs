//! The rules for the start and the end of a life, and for a deadlock.

use devs_core::prelude::*;
use devs_core::{Cause, Classic, Lifetime};

#[atomic(states(Idle = INF, Busy = 4.0, Rushing = _), in(job))]
#[derive(Clone, Default)]
struct Worker {
    jobs: u32,
    rush: Option<f64>,
    log: Vec<String>,
}

#[behavior]
impl Worker {
    #[start(if self.rush.is_some())]
    fn rush(&mut self) -> Next<Self> {
        Next::hold(WorkerState::Rushing, self.rush.unwrap())
    }

    #[start(if self.jobs > 0 => Busy)]
    #[start]
    fn arrive(&mut self, cx: Context<Self>) {
        self.log.push(format!("start {}", cx.now()));
    }

    #[external(Idle, job => Busy)]
    fn take(&mut self) {
        self.jobs += 1;
    }

    #[internal(Busy | Rushing => Idle)]
    fn finish(&mut self, cx: Context<Self>) {
        self.jobs = 0;
        self.log.push(format!("done {}", cx.now()));
    }

    #[end(Busy)]
    fn break_off(&mut self, cx: Context<Self>) {
        self.log.push(format!("left {} after {}", cx.remaining(), cx.elapsed()));
    }

    #[end]
    fn leave(&mut self, cx: Context<Self>) {
        self.log.push(format!("end {}", cx.now()));
    }
}

fn log_of(worker: Worker) -> Vec<String> {
    let mut sim = Simulation::new(worker);
    sim.run().unwrap();
    sim.model().log.clone()
}

#[test]
fn the_first_start_rule_that_matches_fires_and_the_end_of_the_run_is_no_end() {
    assert_eq!(log_of(Worker::default()), ["start 0"]);
    assert_eq!(log_of(Worker { jobs: 1, ..Worker::default() }), ["start 0", "done 4"]);
    assert_eq!(log_of(Worker { jobs: 1, rush: Some(1.5), ..Worker::default() }), ["done 1.5"]);
}

#[test]
fn every_end_rule_that_matches_fires() {
    let worker = || Lifetime::new(Worker { jobs: 1, ..Worker::default() }, 2.0, 5.0);
    let (mut parallel, mut classic) = (Simulation::new(worker()), Simulation::new(Classic(worker())));
    parallel.run().unwrap();
    classic.run().unwrap();
    assert_eq!(parallel.model().log, ["start 2", "left 1 after 3", "end 5"]);
    assert_eq!(classic.model().0.log, parallel.model().log);
}

coupled! {
    #[derive(Clone)]
    struct Crew { workers: Vec<Worker> }
    in(job);
    for i in 0..self.workers.len() { self.job -> workers[i].job; }
}

#[test]
fn a_worker_that_comes_back_with_its_job_goes_on_and_a_clone_does_not_start_again() {
    let mut sim = Simulation::new(Crew { workers: vec![Worker::default()] });
    sim.schedule(1.0, |input| input.job.send(())).unwrap();
    sim.run_until(2.0).unwrap();
    let worker = sim.edit(|crew| crew.workers.pop()).unwrap().unwrap();
    sim.run_until(10.0).unwrap();
    sim.edit(|crew| crew.workers.push(worker)).unwrap();
    let mut clone = sim.clone();
    clone.run().unwrap();
    assert_eq!(clone.model().workers[0].log, ["start 0", "left 3 after 1", "end 2", "start 10", "done 14"]);
}

#[cfg(feature = "diagram")]
#[test]
fn a_diagram_has_an_arrow_for_each_start_rule() {
    let text = devs_core::diagram::mermaid(Worker::DESCRIPTION);
    let arrows = Vec::from_iter(text.lines().filter_map(|line| line.strip_prefix("  n1 -->")));
    let expected =
        [r#"|"if self.rush.is_some() / rush()"| n5"#, r#"|"if self.jobs #62; 0 / arrive()"| n3"#, r#"|"arrive()"| n2"#];
    assert_eq!(arrows, expected);
}

/// Starts as `first` says, and notes at each deadline the time, the time elapsed and the time in its state.
#[atomic(states(Green = T::from_secs_f64(10.0), Off = INF), time_in_state, time = T)]
#[derive(Clone)]
struct Light<T: Time> {
    first: fn() -> Next<Light<T>>,
    seen: Vec<[f64; 3]>,
}

#[behavior]
impl<T: Time> Light<T> {
    #[start]
    fn begin(&self) -> Next<Self> {
        (self.first)()
    }

    #[internal(Green => Off)]
    fn switch(&mut self, cx: Context<Self>) {
        self.seen.push([cx.now(), cx.elapsed(), cx.time_in_state()].map(T::as_secs_f64));
    }
}

/// Runs a clone, which is made from the words that a snapshot holds.
fn started<T: Time>(first: fn() -> Next<Light<T>>) -> Result<Vec<[f64; 3]>, Cause<T>> {
    let mut sim = Simulation::new(Light { first, seen: Vec::new() }).clone();
    sim.run().map_err(|error| error.cause().clone())?;
    Ok(sim.model().seen.clone())
}

fn starts_part_of_the_way<T: Time>() {
    use LightState::{Green, Off};
    fn secs<T: Time>(secs: u8) -> T {
        T::from_secs_f64(secs.into())
    }
    assert_eq!(started::<T>(|| Next::enter(Green).with_elapsed(secs::<T>(3))), Ok(vec![[7.0, 10.0, 10.0]]));
    assert_eq!(started::<T>(|| Next::enter(Green).with_elapsed(secs::<T>(10))), Ok(vec![[0.0, 10.0, 10.0]]));
    assert_eq!(started::<T>(|| Next::hold(Green, secs::<T>(5)).with_elapsed(secs::<T>(3))), Ok(vec![[2.0, 5.0, 5.0]]));
    assert_eq!(started::<T>(|| Next::until(Green, secs(5)).with_elapsed(secs::<T>(3))), Ok(vec![[5.0, 8.0, 8.0]]));
    assert_eq!(started::<T>(|| Next::enter(Off).with_elapsed(secs::<T>(3))), Ok(vec![]));
    assert_eq!(started::<T>(|| Next::enter(Green).with_elapsed(secs::<T>(11))), Err(Cause::InvalidElapsed(secs(11))));
    assert_eq!(started::<T>(|| Next::enter(Off).with_elapsed(T::INFINITY)), Err(Cause::InvalidElapsed(T::INFINITY)));
}

#[test]
fn a_model_can_start_with_time_elapsed() {
    starts_part_of_the_way::<f64>();
    starts_part_of_the_way::<Nanos>();
}

#[test]
fn a_bad_start_is_an_error_of_the_run() {
    assert_eq!(started(|| Next::enter(LightState::Green).with_elapsed(-1.0)), Err(Cause::InvalidElapsed(-1.0)));
    assert!(matches!(
        started::<f64>(|| Next::enter(LightState::Off).with_elapsed(f64::NAN)),
        Err(Cause::InvalidElapsed(_))
    ));
    assert_eq!(started::<f64>(Next::resume), Err(Cause::ResumedAtStart));
    assert_eq!(started::<f64>(|| Next::fail("no power")), Err(Cause::Failed("no power")));
}

#[atomic(states(Waiting = _))]
struct Late;

#[behavior]
impl Late {
    #[start]
    #[internal(Waiting)]
    fn wait() -> Next<Self> {
        Next::hold(LateState::Waiting, 3.0).with_elapsed(1.0)
    }
}

#[test]
fn only_a_start_has_time_elapsed() {
    let error = Simulation::new(Late).run().unwrap_err();
    assert_eq!((error.cause(), error.time()), (&Cause::ElapsedAfterStart, 2.0));
}

#[atomic(states(Thinking = INF, Hungry = INF), in(hunger, fork))]
struct Diner(u8);

#[behavior]
impl Diner {
    #[external(Thinking, hunger => Hungry)]
    #[external(Hungry, fork => Thinking)]
    fn change();

    #[deadlocked(Hungry if self.0 > 0)]
    fn waits(&self) -> String {
        format!("a diner waits for fork {}", self.0)
    }
}

#[test]
fn a_model_that_is_left_waiting_says_for_what() {
    let mut sim = Simulation::new(Diner(3));
    sim.run().unwrap();
    sim.schedule(1.0, |input| input.hunger.send(())).unwrap();
    let error = sim.run().unwrap_err();
    assert_eq!(error.cause(), &Cause::Deadlock);
    assert!(error.to_string().contains("a diner waits for fork 3"), "{error}");
    sim.schedule(2.0, |input| input.fork.send(())).unwrap();
    sim.run().unwrap();
}
