//! The programs, as a user runs them. `.ci/checks/partitions` does the like on ranks.

use std::{fs, path::Path, process::Command};

use devs_core::{Simulation, partition::Partitions};
use devs_partitioned::phold::Phold;

const PHOLD: &str = env!("CARGO_BIN_EXE_phold");
const RELAY: &str = env!("CARGO_BIN_EXE_relay");
const TORUS: &str = env!("CARGO_BIN_EXE_torus");

struct Ran {
    status: Option<i32>,
    output: String,
    said: String,
}

fn run(program: &str, folder: &Path, flags: &str) -> Ran {
    let ran = Command::new(program).current_dir(folder).args(flags.split(' ')).output().unwrap();
    let [output, said] = [ran.stdout, ran.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: ran.status.code(), output, said }
}

impl Ran {
    fn measure(&self, name: &str) -> f64 {
        let value = self.said.lines().find_map(|line| line.strip_prefix(name));
        value.unwrap_or_else(|| panic!("{}", self.said)).trim().replace(',', "").parse().unwrap()
    }
}

#[test]
fn phold_has_the_count_of_ross() {
    let (run, summary) = Partitions::new(2).run_until(100.0, || Ok(Simulation::new(Phold::new(0, 1024)))).unwrap();
    assert_eq!(run.model().nodes.iter().map(|node| node.events).sum::<u64>(), 1_637_690);
    // A tenth of the hops go anywhere, and half of those to the other half.
    assert!((summary.crossed as f64 / summary.messages as f64 - 0.05).abs() < 0.002, "{summary}");
}

#[test]
fn a_light_load_crosses_the_torus_as_geometry_says() {
    let ran = run(TORUS, Path::new("."), "--side 6 --rate 0.01 --until 10000 --partitions 3");
    // On a ring of 6 the distances are 0, 1, 2, 3, 2 and 1. A hop takes 1.25, and almost no packet waits.
    assert!((ran.measure("hops") - 3.0).abs() < 0.08, "{}", ran.said);
    assert!((ran.measure("latency") / ran.measure("hops") - 1.25).abs() < 0.005, "{}", ran.said);
    assert!(
        ran.said.contains("partitions: 3; windows: ") && ran.said.contains("windows hold few events"),
        "{}",
        ran.said
    );
}

#[test]
fn files_and_measures_are_the_same_on_any_partitions_and_after_a_snapshot() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, probes) = (folder.path(), [(1, 0, 14), (1, 15, 1), (6, 9, 9), (7, 3, 12)]);
    let rows = probes
        .map(|(time, from, to)| format!(r#"{{"time":{time},"port":"probe","value":{{"from":{from},"to":{to}}}}}"#));
    fs::write(folder.join("in.jsonl"), rows.join("\n")).unwrap();
    let seen = |flags: &str| {
        let ran = run(TORUS, folder, &format!("--until 12 --trace t.csv --trace t.vcd --report r.html {flags}"));
        assert_eq!(ran.status, Some(0), "{}", ran.said);
        let files = ["t.csv", "t.vcd", "r.html"].map(|name| fs::read_to_string(folder.join(name)).unwrap());
        (["delivered", "latency", "hops"].map(|name| ran.measure(name)), ran.output, files)
    };
    let one = seen("--side 4 --input in.jsonl");
    assert_eq!(one.1.lines().count(), 1 + probes.len());
    for count in [2, 5] {
        assert!(seen(&format!("--side 4 --input in.jsonl --partitions {count}")) == one, "on {count}");
    }
    run(TORUS, folder, "--side 4 --input in.jsonl --partitions 3 --until 2.5 --save s");
    let resumed = seen("--resume s --partitions 2");
    assert_eq!((resumed.0, resumed.1), (one.0, one.1));
}

#[test]
fn exact_time_and_a_deadlock_are_the_same_on_any_partitions() {
    for count in [1, 2, 3, 5] {
        // Each of the six runners gets a baton at 0.1, 0.2 and 0.3; in an `f64` the third would come too late.
        let ran = run(RELAY, Path::new("."), &format!("--until 0.3 --reads-members --partitions {count}"));
        assert_eq!((ran.status, ran.measure("batons"), ran.measure("last")), (Some(0), 18.0, 3.0), "{}", ran.said);

        let ran = run(RELAY, Path::new("."), &format!("--partitions {count}"));
        let stuck: Vec<_> =
            ran.said.split("in `").skip(1).filter(|it| it.contains("waits for")).map(|it| &it[..10]).collect();
        assert!(ran.status == Some(1) && ran.said.contains("at time 0.5"), "{}", ran.said);
        assert_eq!(stuck, ["runners[1]", "runners[3]", "runners[5]"], "{}", ran.said);
    }
}

#[test]
fn flags_that_need_the_whole_model_are_refused() {
    for flag in ["--console", "--pace 1", "--replications 2"] {
        let ran = run(PHOLD, Path::new("."), &format!("--nodes 4 --partitions 2 {flag}"));
        assert!(ran.status == Some(2) && ran.said.contains("partitions"), "{}", ran.said);
    }
    assert_eq!(run(PHOLD, Path::new("."), "--nodes 4 --until 2 --replications 2").status, Some(0));
}

#[test]
#[cfg(unix)]
fn a_run_that_is_told_to_stop_saves_one_instant() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, flags) =
        (folder.path(), "--nodes 8 --partitions 3 --until inf --trace t.csv --trace-only nodes[0] --save s");
    let mut child = Command::new(PHOLD).current_dir(folder).args(flags.split(' ')).spawn().unwrap();
    while fs::metadata(folder.join("t.csv")).map_or(true, |file| file.len() < 1000) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let saved: Simulation<Phold> = devs_core::snapshot::load(folder.join("s")).unwrap();
    let mut expected = Simulation::new(Phold::new(0, 8));
    expected.run_until(saved.now()).unwrap();
    let events = |run: &Simulation<Phold>| run.model().nodes.iter().map(|node| node.events).collect::<Vec<_>>();
    assert_eq!((events(&saved), saved.next_time()), (events(&expected), expected.next_time()));
}
