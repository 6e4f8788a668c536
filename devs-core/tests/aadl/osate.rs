//! The less common structure that OSATE accepts.
#![expect(deprecated, reason = "data that is sent to its ancestors loses elements")]

use devs_core::Simulation;

use crate::outputs;

devs_core::aadl!("tests/aadl/models/osate.aadl");

#[test]
fn messages_pass_through_prototypes_arrays_of_features_and_subsets() {
    let expected = [
        "1 small OrderSmall { size: 3 }",
        "1 bare Order",
        "1 bells_b ()",
        "1 price 2.25",
        "1 bytes [1, 2, 3]",
        "1 lines_1 20",
        "1 lines_2 10",
    ];
    assert_eq!(outputs(&mut Simulation::new(Top::default()), 2.0), expected);
}
