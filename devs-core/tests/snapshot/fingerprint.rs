//! Which models may resume which snapshots.

use devs_core::{Classic, prelude::*, snapshot};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{bytes, factory::Factory, sample::Shop};

/// A version of one model, in a module of its own.
macro_rules! version {
    ($module:ident, states($($states:tt)*), field($field:ident), source($source:ident)) => {
        mod $module {
            use super::*;

            #[atomic(states($($states)*), out(left, right))]
            #[derive(Default, Serialize, Deserialize)]
            pub struct Leaf {
                $field: u8,
            }

            impl Behavior for Leaf {}

            coupled! {
                #[derive(Default, Serialize, Deserialize)]
                pub struct Tree {
                    leaf: Leaf,
                    trees: Vec<Tree>,
                }
                out(all);
                leaf.$source -> self.all;
            }
        }
    };
}

version!(original, states(On = INF, Off = INF), field(size), source(left));
version!(moved_and_retimed, states(On = INF, Off = 3.0), field(size), source(left));
version!(states_swapped, states(Off = INF, On = INF), field(size), source(left));
version!(rewired, states(On = INF, Off = INF), field(size), source(right));
version!(field_renamed, states(On = INF, Off = INF), field(length), source(left));

fn refusal<M: Model<Inputs: DeserializeOwned> + DeserializeOwned>(bytes: &[u8]) -> String {
    let error = snapshot::read::<M>(bytes).unwrap_err();
    assert_eq!(error.kind(), snapshot::ErrorKind::OtherModel);
    error.to_string()
}

fn tree() -> Vec<u8> {
    bytes(&Simulation::new(original::Tree::default()))
}

#[test]
fn the_module_and_the_deadlines_may_change() {
    let resumed = snapshot::read::<moved_and_retimed::Tree>(&tree()[..]).unwrap();
    assert_eq!(resumed.status("leaf").unwrap().state(), Some("On"));
}

#[test]
fn states_and_couplings_may_not() {
    let expected = "the snapshot is of another version of Tree: its components, ports, states or couplings differ";
    assert_eq!(refusal::<states_swapped::Tree>(&tree()), expected);
    assert_eq!(refusal::<rewired::Tree>(&tree()), expected);
}

#[test]
fn a_field_that_is_missing_is_named() {
    assert_eq!(
        refusal::<field_renamed::Tree>(&tree()),
        "the snapshot does not fit this version of Tree: missing field `length`"
    );
}

#[test]
fn another_model_or_time_type_is_named() {
    assert_eq!(refusal::<Shop>(&tree()), "the snapshot is of Tree, not of Shop");
    let exact = bytes(&Simulation::new(Factory::<Nanos>::new(0)));
    assert_eq!(refusal::<Factory<f64>>(&exact), "the snapshot counts time in Nanos, and this Factory in f64");
}

#[test]
fn classic_and_parallel_runs_do_not_mix() {
    let classic = bytes(&Simulation::new(Classic(original::Tree::default())));
    assert!(refusal::<original::Tree>(&classic).contains("Classic"));
    assert!(refusal::<Classic<original::Tree>>(&tree()).contains("Classic"));
}
