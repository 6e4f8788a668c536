//! Watched values, grids, names, delays and links: models that have them, and what a page holds of them.

use devs_core::Named;
use devs_core::prelude::*;
use serde_json::{Value, json};

use crate::models::{Door, Job, Worker, shift, shop};
use crate::page::{data, events, html, list, paths, run, text, watch};

/// Keeps every job.
#[atomic(states(Growing = INF), in(job: Job), watch(height))]
#[derive(Default)]
pub struct Pile {
    height: u32,
}

#[behavior]
impl Pile {
    #[external(Growing, job => resume)]
    fn keep(&mut self) {
        self.height += 1;
    }
}

#[one_of(in(job: Job), out(job: Job))]
pub enum Node {
    #[ports(in(job = _))]
    Door(Door),
    #[ports(out(job = _))]
    Pile(Pile),
}

coupled! {
    pub struct Yard {
        nodes: Vec<Named<Node>>,
        spare: Option<Worker>,
        #[param] links: Vec<(usize, usize)>,
    }
    for &(from, to) in &self.links { nodes[from].job.after(1.5) -> nodes[to].job; }
    for &(from, _) in &self.links { nodes[from].job -> spare.job; }
}

const NAME: &str = "<img class=injected>. 2";

/// The gate sends a job each second, which takes 1.5 to a pile: to `north` until 3.25, and then to the other, until 8.
pub fn yard() -> String {
    let nodes = [
        ("gate", Node::Door(Door::default())),
        ("north", Node::Pile(Pile::default())),
        (NAME, Node::Pile(Pile::default())),
    ];
    let nodes = nodes.map(|(name, node)| Named::new(name, node)).into();
    let mut simulation = watch(Yard { nodes, spare: None, links: vec![(0, 1)] }, 1_000);
    simulation.run_until(3.25).unwrap();
    simulation.edit(|yard| *yard.links = vec![(0, 2)]).unwrap();
    simulation.run_until(8.0).unwrap();
    html(&simulation)
}

coupled! {
    pub struct Heap { door: Door, pile: Pile }
    door.job -> pile.job;
}

pub fn heap() -> Heap {
    Heap { door: Door::default(), pile: Pile::default() }
}

#[atomic(states(Standing = if self.is_lit { 1.0 } else { INF }, Burnt = INF), in(spark), out(spark), watch(fuel))]
pub struct Plot {
    is_lit: bool,
    fuel: usize,
}

#[behavior]
impl Plot {
    #[external(Standing, spark => Standing)]
    fn catch(&mut self) {
        self.is_lit = true;
    }

    #[output(Standing => spark)]
    fn spread(&self) {}

    #[internal(Standing => Burnt)]
    fn burn(&mut self) {
        self.fuel = 0;
    }
}

coupled! {
    pub struct Forest { plots: Vec<Vec<Plot>> }
    for y in 0..self.plots.len() { for x in 1..self.plots[y].len() { plots[y][x - 1].spark -> plots[y][x].spark; } }
}

/// Row `y` has `y + 1` of fuel. A fire runs along the last row, a plot a second.
pub fn forest(rows: usize, columns: usize) -> Forest {
    let plot = |y, x| Plot { is_lit: (y + 1, x) == (rows, 0), fuel: y + 1 };
    Forest { plots: (0..rows).map(|y| (0..columns).map(|x| plot(y, x)).collect()).collect() }
}

coupled! {
    pub struct Estate { heaps: Vec<Heap>, woods: [[[Plot; 3]; 2]; 2] }
}

/// Only the last heap is not empty, and only `woods[1][0][2]` has fuel.
pub fn estate() -> Estate {
    let mut heaps = Vec::from_iter((0..3_000).map(|_| heap()));
    heaps[2_999].pile.height = 7;
    let mut woods = [(); 2].map(|()| [(); 2].map(|()| [(); 3].map(|()| Plot { is_lit: false, fuel: 0 })));
    woods[1][0][2].fuel = 5;
    Estate { heaps, woods }
}

coupled! {
    pub struct Rush { doors: [Door; 2], worker: Worker }
    for i in 0..2 { doors[i].job -> worker.job; }
}

/// Two jobs meet an idle worker at 1.
pub fn rush() -> Rush {
    Rush { doors: Default::default(), worker: Worker::default() }
}

/// Each version of the links, as the time from which it holds and the paths at their ends.
fn links(data: &Value) -> Vec<String> {
    let paths = paths(data);
    let path = |model: &Value| model.as_u64().map_or("any", |model| &paths[model as usize]);
    let version = |wiring: &Value| {
        let time =
            wiring[1].as_u64().unwrap().checked_sub(1).map_or(&data["start"], |step| &data["steps"][step as usize][1]);
        let ends = |links: &Vec<Value>| {
            Vec::from_iter(links.iter().map(|link| format!("{} > {}", path(&link[1]), path(&link[2]))))
        };
        format!(
            "{}: {}",
            time.as_str().unwrap(),
            wiring[2].as_array().map_or("unknown".into(), |links| ends(links).join(", "))
        )
    };
    list(&data["wirings"]).iter().map(version).collect()
}

#[test]
fn only_models_that_are_there_are_counted() {
    assert_eq!(data(&yard())["population"], json!({"first": 3, "now": 3}));
    assert_eq!(data(&run(shift(), 2.0, 100))["population"], json!({"first": 1, "now": 2}));
    assert_eq!(data(&run(shift(), 5.0, 1))["population"], json!({"first": 1, "now": 1}));
    assert_eq!(data(&run(shop(5_000), 1.0, 100))["population"], json!({"first": 5_001, "now": 5_001}));
}

#[test]
fn first_values_are_no_events_and_changes_are() {
    let data = data(&run(heap(), 2.0, 100));
    let first = &data["models"][paths(&data).iter().position(|path| path == ".pile").unwrap()][7][0];
    assert_eq!([text(&data, &first[0]), text(&data, &first[1])], ["height", "0"]);
    let values = Vec::from_iter(events(&data).into_iter().filter(|event| event.contains(" value ")));
    assert_eq!(values, ["1 .pile value height 1", "2 .pile value height 2"]);
}

#[test]
fn links_follow_an_edit_and_messages_go_by_name() {
    let data = data(&yard());
    assert_eq!(
        links(&data),
        [
            "0: .nodes[gate] > .nodes[north], .nodes[gate] > .spare".into(),
            format!("3.25: .nodes[gate] > .nodes[{NAME}], .nodes[gate] > .spare")
        ]
    );
    assert!(events(&data).contains(&"3 .nodes[north] delayed job Job { id: 2, size: 1.5 } 4.5".into()));
}

#[test]
fn a_member_with_a_name_stays_one_model_when_it_moves() {
    let nodes = ["a", "b"].map(|name| Named::new(name, Node::Pile(Pile::default()))).into();
    let mut simulation = watch(Yard { nodes, spare: None, links: Vec::new() }, 100);
    simulation.run_until(1.0).unwrap();
    simulation.edit(|yard| _ = yard.nodes.remove(0)).unwrap();
    assert_eq!(paths(&data(&html(&simulation))), ["", ".nodes[a]", ".nodes[a].Pile", ".nodes[b]", ".nodes[b].Pile"]);
}

#[test]
fn a_loop_that_the_run_never_reaches_does_not_end_it() {
    coupled! {
        struct Idle { workers: Vec<Worker>, #[param] groups: usize }
        in(job: Job);
        if self.workers.len() / self.groups > 0 { self.job -> workers[|job| job.id].job; }
    }
    let page = |workers, groups| data(&run(Idle { workers: vec![Worker::default(); workers], groups }, 1.0, 100));
    assert_eq!(links(&page(1, 1)), ["0:  > any"]);
    assert_eq!(links(&page(1, 0)), ["0: unknown"]);
    assert!(links(&page(0, 0)).is_empty());
}

#[test]
fn a_large_grid_keeps_how_its_rows_began_in_one_entry_each() {
    let data = data(&run(forest(100, 100), 0.5, 100));
    let rows = list(&data["crowd"]);
    // The first 25 rows are listed. The very last member is kept apart.
    assert_eq!(rows.len(), 75 + 1);
    assert_eq!([&rows[0][2], &rows[0][3]], [&json!([25, 0]), &json!(100)]);
    let readings = Vec::from_iter(list(&rows[0][4]).iter().flat_map(list).map(|each| text(&data, each)));
    assert_eq!(readings, ["/", "Standing", "/fuel", "26"]);
    assert_eq!(data["models"][0][5], json!([[10_000, [100, 100]]]));
}

#[test]
fn a_transition_that_two_messages_claimed_is_marked() {
    let data = data(&run(rush(), 1.75, 100));
    let marked = Vec::from_iter(
        list(&data["clashes"]).iter().map(|place| events(&data).remove(place.as_u64().unwrap() as usize)),
    );
    assert_eq!(marked, ["1 .worker external Idle Busy 1.5"]);
}
