//! A run is the same whether its components are in this process or not.

use devs_core::prelude::*;
use devs_core::remote::OnFailure;
use devs_core::{Cause, Classic};

use crate::models::{Firm, FirmInputs, FirmOutputs, Team, TeamInputs, TeamOutputs, Worker};
use crate::support::{LONG, Lines, admit, listen, remote, serve};

fn local() -> Firm<Team> {
    Firm { teams: vec![Some(Team::new()), Some(Team::new())] }
}

fn far_team() -> devs_core::remote::Remote<Team> {
    remote(Team::new(), OnFailure::Stop).0
}

fn far() -> Firm<devs_core::remote::Remote<Team>> {
    Firm { teams: vec![Some(far_team()), Some(far_team())] }
}

fn seconds(seconds: i64) -> Nanos {
    Nanos::from_secs(seconds)
}

fn with_jobs<M: Model<Time = Nanos, Inputs = FirmInputs>>(firm: M) -> Simulation<M> {
    let mut simulation = Simulation::new(firm);
    for (job, milliseconds) in (1..).zip([0, 500, 1_000, 2_000, 2_000, 3_000, 4_500, 5_000, 7_000]) {
        simulation.schedule(Nanos::from_millis(milliseconds), |inputs| inputs.job.send(job)).unwrap();
    }
    simulation
}

fn trace<M: Model<Time = Nanos, Inputs = FirmInputs>>(firm: M) -> Lines {
    let mut simulation = with_jobs(firm).with_observer(Lines::default());
    simulation.run().unwrap();
    simulation.into_parts().1
}

#[test]
fn the_trace_is_that_of_one_process() {
    let expected = trace(local());
    for kind in ["Start", "End", "Input", "Output", "Ignored", "Discarded", "Internal", "External", "Confluent"] {
        assert!(expected.count(kind) > 0, "the run has no {kind}");
    }
    assert_eq!(trace(far()), expected);
}

#[test]
fn so_is_the_trace_in_classic_mode() {
    let expected = trace(Classic(local()));
    assert_ne!(expected, trace(local()));
    assert_eq!(trace(Classic(far())), expected);
}

#[test]
fn so_are_the_outputs_with_no_observer() {
    fn outputs<M: Model<Time = Nanos, Inputs = FirmInputs, Outputs = FirmOutputs>>(firm: M) -> Vec<(Nanos, u32)> {
        let mut outputs = Vec::new();
        with_jobs(firm)
            .run_until_with(seconds(20), |at, out| outputs.extend(out.done.drain().map(|job| (at, job))))
            .unwrap();
        outputs
    }
    assert_eq!(outputs(far()), outputs(local()));
    assert!(outputs(local()).len() > 10);
}

#[test]
fn so_are_statuses_a_late_observer_and_members_that_come_and_go() {
    fn story<T: Model<Time = Nanos, Inputs = TeamInputs, Outputs = TeamOutputs>>(firm: Firm<T>, newcomer: T) -> Lines {
        let mut simulation = with_jobs(firm);
        simulation.run_until(seconds(3)).unwrap();
        let mut notes = Vec::new();
        simulation.for_each_component(|path, status| {
            notes.push(format!("{path} {} {:?} {}", status.model().name, status.state(), status.deadline()));
        });
        assert_eq!(simulation.status("teams[0].hired[1]").unwrap().model().name, "Worker");
        assert!(simulation.status("teams[0].hired[2]").is_none());

        let mut simulation = simulation.with_observer(Lines(notes));
        simulation.edit(|firm| firm.teams.push(Some(newcomer))).unwrap();
        simulation.run_until(seconds(5)).unwrap();
        let moved = simulation.edit(|firm| firm.teams.edit(0, |team| team.take())).unwrap().flatten();
        simulation.edit(|firm| firm.teams.push(moved)).unwrap();
        simulation.run().unwrap();
        simulation.into_parts().1
    }
    assert_eq!(story(far(), far_team()), story(local(), Team::new()));
}

#[test]
fn so_is_the_error_of_a_model_that_fails() {
    fn error<M: Model<Time = Nanos, Inputs = FirmInputs>>(firm: M) -> devs_core::Error<Nanos> {
        let mut simulation = Simulation::new(firm);
        simulation.schedule(seconds(1), |inputs| inputs.job.send(13)).unwrap();
        simulation.run().unwrap_err()
    }
    let far = error(far());
    assert_eq!((far.path(), far.state()), ("teams[0].first", Some("Idle")));
    assert_eq!(far.cause(), &Cause::Remote("unlucky job".into()));
    assert_eq!(far.to_string(), error(local()).to_string());
}

#[test]
fn a_large_model_is_told_of_in_many_frames() {
    coupled! {
        struct Crowd {
            workers: Vec<Worker>,
        }
        time = Nanos;
        in(job: u32);
        for i in 0..self.workers.len() { self.job -> workers[i].job; }
    }
    fn trace<M: Model<Time = Nanos, Inputs = CrowdInputs>>(crowd: M) -> Lines {
        let mut simulation = Simulation::new(crowd).with_observer(Lines::default());
        simulation.schedule(seconds(1), |inputs| inputs.job.send(1)).unwrap();
        simulation.run().unwrap();
        simulation.into_parts().1
    }
    let crowd = || Crowd { workers: (0..1_000).map(|_| Worker::default()).collect() };
    assert_eq!(trace(remote(crowd(), OnFailure::Stop).0), trace(crowd()));
}

#[test]
fn the_guest_has_its_model_back_when_the_host_is_done() {
    let (worker, guest) = remote(Worker::default(), OnFailure::Stop);
    let mut simulation = Simulation::new(worker);
    simulation.schedule(seconds(1), |inputs| inputs.job.send(21)).unwrap();
    simulation.run().unwrap();
    drop(simulation);
    assert_eq!(guest.join().unwrap().unwrap().job, 21);
}

#[test]
fn the_host_may_know_only_the_ports() {
    let listener = listen::<Worker>(LONG);
    serve(listener.local_addr(), Team::new());
    let mut simulation = Simulation::new(admit(&listener, OnFailure::Stop)).with_observer(Lines::default());
    simulation.schedule(seconds(0), |inputs| inputs.job.send(4)).unwrap();
    let mut done = Vec::new();
    simulation.run_until_with(seconds(1), |_, outputs| done.extend(outputs.done.drain())).unwrap();
    assert_eq!(done, [8]);
    assert_eq!(simulation.observer().count("first Worker Transition"), 2);
}

#[test]
fn floating_point_times_cross_unrounded() {
    #[atomic(states(Wait = 0.1), out(at: f64))]
    struct Ticker;

    #[behavior]
    impl Ticker {
        #[output(Wait => at)]
        fn tick(&self, cx: Context<Self>) -> f64 {
            cx.now()
        }

        #[internal(Wait => Wait)]
        fn again();
    }
    fn trace<M: Model<Time = f64>>(ticker: M) -> Lines {
        let mut simulation = Simulation::new(ticker).with_observer(Lines::default());
        simulation.run_until(3.0).unwrap();
        simulation.into_parts().1
    }
    let far = trace(remote(Ticker, OnFailure::Stop).0);
    assert!(far.count("0.30000000000000004") > 0);
    assert_eq!(far, trace(Ticker));
}

#[test]
fn messages_that_hold_units_arrive_as_they_were_sent() {
    #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    #[serde(tag = "kind")]
    enum Note {
        Attempt { outcome: Result<(), String>, retry: Option<()> },
    }
    const NOTE: Note = Note::Attempt { outcome: Ok(()), retry: Some(()) };

    #[atomic(time = Nanos, states(Ready = Nanos::from_secs(1), Done = INF), out(note: Note))]
    struct Teller;
    #[behavior]
    impl Teller {
        #[output(Ready => note)]
        fn tell(&self) -> Note {
            NOTE
        }
        #[internal(Ready => Done)]
        fn rest();
    }
    let mut notes = Vec::new();
    let mut simulation = Simulation::new(remote(Teller, OnFailure::Stop).0);
    simulation.run_until_with(seconds(2), |_, outputs| notes.extend(outputs.note.drain())).unwrap();
    assert_eq!(notes, [NOTE]);
}

#[test]
fn cells_and_named_members_keep_their_paths() {
    coupled! {
        struct Floor { cells: [[Worker; 2]; 1], staff: Vec<devs_core::Named<Worker>> }
        time = Nanos;
    }
    let floor = || Floor { cells: Default::default(), staff: vec![devs_core::Named::new("no. 1", Worker::default())] };
    fn places<M: Model<Time = Nanos>>(model: M) -> Vec<String> {
        let mut places = Vec::new();
        let note =
            |event: &devs_core::Event<'_, Nanos>| places.push(format!("{} in {}", event.path, event.path.name()));
        drop(Simulation::new(model).with_observer(note));
        places
    }
    let expected = ["cells[0][0] in cells", "cells[0][1] in cells", "staff[no. 1] in staff"];
    assert_eq!(places(floor()), expected);
    assert_eq!(places(remote(floor(), OnFailure::Stop).0), expected);
}
