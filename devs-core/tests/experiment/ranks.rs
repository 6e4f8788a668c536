//! Three ranks under Open MPI's `mpirun`, confined to shared memory and the loopback interface.

use std::process::{self, Command};
use std::sync::Mutex;
use std::time::Duration;
use std::{env, thread};

use devs_core::experiment::{Cluster, Experiment, Grid};

use crate::program::{Finished, Place, SIGNAL, finish};
use crate::queue::sweep;

const MPIRUN: &str =
    "mpirun -n 3 --oversubscribe --timeout 120 --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";
const SCENE: &str = "CLUSTER_SCENE";

fn mpirun(place: &Place, entry: &str, arguments: &str) -> Command {
    place.command(&MPIRUN.split(' ').collect::<Vec<_>>(), entry, arguments)
}

/// Launchers that start at the same moment can collide as they make their shared directory.
fn finish_alone(command: &mut Command) -> Finished {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock();
    finish(command)
}

#[test]
fn ranks_print_the_same_bytes_once() {
    let place = Place::new();
    for flags in ["--replications 1", "--replications 500 --precision 0.1 --sweep rate=0.3,0.8 --threads 2 --runs -"] {
        assert_eq!(finish_alone(&mut mpirun(&place, "program::main", flags)).output(), place.run(flags).output());
    }
}

#[cfg(feature = "blocks")]
#[test]
fn futures_differences_and_bands_are_the_same_on_ranks() {
    for table in ["--differences -", "--bands -"] {
        let (place, flags) = (Place::new(), format!("{} {table}", crate::studies::EVERYTHING));
        let alone = finish(&mut place.command(&[], "studies::main", &flags));
        assert_eq!(finish_alone(&mut mpirun(&place, "studies::main", &flags)).output(), alone.output());
    }
}

#[test]
fn failures_on_any_rank_are_reported_once() {
    let (place, flags) = (Place::new(), "--replications 200 --fragile --runs -");
    let (shared, alone) = (finish_alone(&mut mpirun(&place, "program::main", flags)), place.run(flags));
    assert_eq!((shared.status, shared.stdout), (Some(1), alone.stdout));
    assert_eq!(shared.stderr.matches("of 200 runs failed").count(), 1);
}

#[test]
fn after_one_rank_is_killed_the_same_command_gives_the_same_bytes() {
    for signal in ["KILL 0", "KILL 2"] {
        let (place, flags) = (Place::new(), "--replications 300 --runs -");
        let command = || mpirun(&place, "program::main", &format!("{flags} --journal kept"));
        assert_ne!(finish_alone(command().env(SIGNAL, signal)).status, Some(0));
        assert!((2 + 3..2 + 300).contains(&place.read("kept").lines().count()));
        assert_eq!(finish_alone(&mut command()).output(), place.run(flags).output());
        assert_eq!(place.read("kept").lines().count(), 2 + 300);
    }
}

#[test]
fn a_signal_to_any_rank_stops_all_and_the_journal_goes_on() {
    for signal in ["INT 2", "TERM 0"] {
        let (place, flags) = (Place::new(), "--replications 300 --runs -");
        let command = || mpirun(&place, "program::main", &format!("{flags} --journal kept"));
        let stopped = finish_alone(command().env(SIGNAL, signal));
        assert!(
            stopped.stderr.contains("the same command goes on") && !stopped.stderr.contains("failed"),
            "{stopped:?}"
        );
        assert_eq!(finish_alone(&mut command()).output(), place.run(flags).output());
    }
}

#[test]
fn a_refused_journal_ends_every_rank() {
    let place = Place::new();
    place.run("--replications 2 --journal kept").output();
    let refused = finish_alone(&mut mpirun(&place, "program::main", "--replications 2 --journal kept --seed 1"));
    assert_eq!((refused.status, refused.stderr.matches("different experiment").count()), (Some(1), 1), "{refused:?}");
}

#[test]
#[ignore = "the other tests start this on every rank"]
fn rank() {
    let Ok(scene) = env::var(SCENE) else { return };
    let cluster = Cluster::join().unwrap();
    let (rank, shared) = (cluster.rank(), || Experiment::new("queue").cluster(&cluster));
    let try_one = |experiment: Experiment<'_>| experiment.run_with(&Grid::new(()), |_, ()| Ok([("x", 1.0)]));
    match scene.as_str() {
        "all get the results" => {
            assert_eq!(sweep(shared()), sweep(Experiment::new("queue")));
            assert_eq!(sweep(shared().seed(1).threads(2)), sweep(Experiment::new("queue").seed(1)));
            assert!(Cluster::join().unwrap_err().to_string().contains("only once"));
        }
        "a slow rank gets fewer" => {
            let results = shared().replications(60).run_with(&Grid::new(()), |_, ()| {
                thread::sleep(Duration::from_millis(if rank == 1 { 400 } else { 40 }));
                Ok([(rank.to_string(), 1.0)])
            });
            let counts = ["0", "1", "2"].map(|rank| results.as_ref().unwrap().points()[0].tally(rank).count());
            assert!(counts[1] > 0 && counts[1] < counts[0].min(counts[2]), "{counts:?}");
        }
        "one differs" => assert!(try_one(shared().seed(rank as u64 / 2)).unwrap_err().to_string().contains("rank 2")),
        "rank 0 leaves" if rank > 0 => assert!(try_one(shared()).unwrap_err().to_string().contains("rank 0 ended")),
        "rank 1 leaves" if rank != 1 => assert_eq!(sweep(shared()), sweep(Experiment::new("queue"))),
        "rank 1 panics" => assert!(rank != 1 && try_one(shared()).is_ok(), "a slip outside any run"),
        _ => {}
    }
    drop(cluster);
    process::exit(0);
}

#[test]
fn the_library_shares_runs_and_outlives_ranks_that_stray() {
    for scene in ["all get the results", "a slow rank gets fewer", "one differs", "rank 0 leaves", "rank 1 leaves"] {
        let finished = finish_alone(mpirun(&Place::new(), "ranks::rank", "").env(SCENE, scene));
        assert_eq!(finished.status, Some(0), "{scene}: {finished:?}");
    }
}

#[test]
fn a_panic_outside_the_runs_ends_every_rank() {
    let finished = finish_alone(mpirun(&Place::new(), "ranks::rank", "").env(SCENE, "rank 1 panics"));
    assert_eq!(finished.status, Some(101), "{finished:?}");
}
