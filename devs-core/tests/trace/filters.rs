//! Tracing only some components.

use std::collections::BTreeSet;

use devs_core::{
    prelude::*,
    trace::{Format, Trace},
};

use crate::model::{Shop, text};

coupled! {
    #[derive(Default)]
    struct Mall {
        shops: [Shop; 11],
    }
    in(job: u32);
    self.job -> shops[1].job;
}

fn paths(only: &[&str]) -> Vec<String> {
    let trace = only.iter().fold(Trace::new(Vec::new(), Format::Csv), |trace, path| trace.only(path));
    let mut simulation = Simulation::new(Mall::default()).with_observer(trace);
    simulation.schedule(1.0, |inputs| inputs.job.send(1)).unwrap();
    simulation.run().unwrap();
    let trace = text(simulation.into_parts().1);
    let paths: BTreeSet<_> = trace.lines().skip(1).map(|row| row.split(',').nth(2).unwrap().to_owned()).collect();
    paths.into_iter().collect()
}

#[test]
fn a_path_keeps_its_component_and_those_inside() {
    assert_eq!(paths(&["shops[1]"]), ["shops[1]", "shops[1].till", "shops[1].tills[0]", "shops[1].tills[1]"]);
}

#[test]
fn a_name_is_not_matched_by_its_beginning() {
    assert_eq!(paths(&["shops[1].till"]), ["shops[1].till"]);
    assert!(paths(&["shop"]).is_empty());
}

#[test]
fn an_index_may_be_a_star_or_left_out() {
    let seconds = paths(&["shops[*].tills[1]"]);
    assert_eq!(seconds.len(), 11);
    assert!(seconds.iter().all(|path| path.ends_with(".tills[1]")));
    assert_eq!(paths(&["shops.tills[1]"]), seconds);
}

#[test]
fn paths_add_up_and_self_is_the_top_model_alone() {
    assert_eq!(paths(&["self", "shops[10].till"]), ["", "shops[10].till"]);
}
