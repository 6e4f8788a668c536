//! Watched values, a model's own summary, grids, names, mixed lists and delays.

use std::fmt;

use devs_core::{Named, prelude::*};
use serde::{Deserialize, Serialize};

use crate::support::{Server, replies, transcript};

/// Keeps every job.
#[atomic(states(Open = INF), in(job: u32), watch(waiting = self.line.len(), last = self.line.last().copied()), show = Self::summarize)]
#[derive(Default, Serialize, Deserialize)]
struct Desk {
    line: Vec<u32>,
}

impl Desk {
    fn summarize(&self, now: f64, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} in line at {now}\nnone served\u{1b}", self.line.len())
    }
}

#[behavior]
impl Desk {
    #[external(Open, job => resume)]
    fn keep(&mut self, job: u32) {
        self.line.push(job);
    }
}

#[one_of(in(job: u32))]
#[derive(Serialize, Deserialize)]
enum Node {
    Desk(Desk),
    Server(Server),
}

coupled! {
    #[derive(Serialize, Deserialize)]
    struct Office {
        nodes: Vec<Named<Node>>,
        cells: [[Server; 2]; 2],
    }
    in(job: u32);
    watch(size = self.nodes.len());
    self.job -> cells[1][0].job;
    self.job -> nodes[1].job;
    cells[1][0].done.after(3.0) -> nodes[0].job;
}

/// A job that comes at 0 leaves its cell at 2, and reaches the desk at 5.
fn office() -> Simulation<Office> {
    let nodes =
        vec![Named::new("no. 1 > 2", Node::Desk(Desk::default())), Named::new("back", Node::Server(Server::default()))];
    let mut simulation = Simulation::new(Office { nodes, cells: Default::default() });
    for (time, job) in [(0.0, 4), (10.0, 6), (20.0, 8)] {
        simulation.schedule(time, |inputs| inputs.job.send(job)).unwrap();
    }
    simulation
}

#[test]
fn a_message_under_way_is_listed_until_it_arrives() {
    let mut simulation = office();
    transcript(
        &mut simulation,
        r"
        > until 3
        time 3, step 2, next at 5
        > dump 2
        5   nodes[no. 1 > 2]  job 5 (under way)
        10  (input)           job 6
        and 1 more
        6 passive models
        > show nodes[0]
        nodes[0]: Node, passive
          inputs   job: u32
          is to get job 5 at 5
        nodes[no. 1 > 2].Desk: Desk, Open, passive
          inputs   job: u32
          values   waiting = 0, last = none
          0 in line at 3
          none served\u{1b}
        > step
        step 3 at time 5
          nodes[no. 1 > 2] gets job 5
          nodes[no. 1 > 2].Desk gets job 5
          nodes[no. 1 > 2].Desk Open -> Open (external), passive
          nodes[no. 1 > 2].Desk has waiting = 1
          nodes[no. 1 > 2].Desk has last = 5
        time 5, step 3, next at 10",
    );
    assert!(replies(&mut simulation, "until 12\ninfo").contains("stopped, next at 15, 1 message under way\n"));
}

#[test]
fn show_and_values_take_rows_cells_names_and_stars() {
    transcript(
        &mut office(),
        "
        > until 1
        time 1, step 1, next at 2
        > show nodes
        nodes: 2 members
          nodes[no. 1 > 2].Desk  Desk    Open, passive    waiting = 0, last = none
          nodes[back].Server     Server  Busy, next at 2
        > show nodes[back].Server
        nodes[back].Server: Server, Busy, next at 2
          inputs   job: u32
          outputs  done: u32
          job = 4
        > show cells[*][0]
        cells[*][0]: 2 members
          cells[0][0]  Server  Idle, passive
          cells[1][0]  Server  Busy, next at 2
        > show cells[1][0]
        cells[1][0]: Server, Busy, next at 2
          inputs   job: u32
          outputs  done: u32
          job = 4
        > show nodes[0].Desk.waiting
        nodes[0].Desk.waiting = 0
        > values
        size                           2
        nodes[no. 1 > 2].Desk.waiting  0
        nodes[no. 1 > 2].Desk.last     none
        > values cells[1]
        no model there watches a value; see `watch(...)`",
    );
}

#[test]
fn a_run_stops_where_a_value_changes_or_passes_a_bound() {
    transcript(
        &mut office(),
        "
        > break nodes[no. 1 > 2].waiting>=2
        breakpoint 1: nodes[no. 1 > 2].waiting >=2
        > loop
        breakpoint 1 (nodes[no. 1 > 2].Desk.waiting = 2): time 15, step 6, next at 20
        > delete
        deleted 1 breakpoint
        > back 6
        back: time 0, step 0, next at 0
        > break last
        breakpoint 2: last
        > break cells[1] Idle
        breakpoint 3: cells[1] Idle
        > break nodes[front].waiting = 1
        breakpoint 4: nodes[front].waiting = 1 (no such member yet)
        > loop
        breakpoint 3 (cells[1][0] Busy -> Idle): time 2, step 2, next at 5
        > loop
        breakpoint 2 (nodes[no. 1 > 2].Desk.last = 5): time 5, step 3, next at 10
        the run ends at its furthest point: time 15, step 6",
    );
}

#[test]
fn a_wrong_value_or_index_is_refused() {
    for (command, fault) in [
        ("break nodes.wating > 1", "Node has no watched value `wating`; did you mean `waiting`?"),
        ("break nodes.wating", "did you mean `waiting`?"),
        ("break cells > 1", "Office has no watched value `cells`; the choice is last, size, waiting"),
        ("break size > many", "`> many` is not a comparison such as `> 9`"),
        ("break size => 1", "is not a comparison"),
        ("break size = NaN", "is not a comparison"),
        ("break nodes Open now", "expected `break PATH [STATE]`"),
        ("show cells[0][0][0]", "too many indexes; a member is `cells[0][0]`"),
        ("show cells[back]", "`[back]` is not an index such as [0]"),
        ("show cells[2][0]", "there is no model at `cells[2][0]` now"),
        ("show nodes[front]", "there is no model at `nodes[front]` now"),
        ("show nodes[back", "`[back` is not an index"),
    ] {
        let replies = replies(&mut office(), command);
        assert!(replies.starts_with("error: line 1: ") && replies.contains(fault), "{command}: {replies}");
    }
}

#[test]
fn a_step_says_when_one_message_overrode_another() {
    #[atomic(states(Ready = INF, Printing = 3.0), in(page: u8))]
    struct Printer;

    #[behavior]
    impl Printer {
        #[external(Ready, page => Printing)]
        fn load();
        #[internal(Printing => Ready)]
        fn reset();
    }

    let told = |script| replies(&mut Simulation::new(Printer), script);
    assert!(told("inject page 1\ninject page 2\nstep").contains("Ready -> Printing (external), next at 3; clash: "));
    assert!(!told("inject page 1\nstep").contains("clash"));
}
