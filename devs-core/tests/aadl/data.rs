//! The Rust types that data becomes, their stored form, and awkward names.

use devs_core::range::{Integers, Ranged};
use devs_core::{Simulation, State};
use serde_json::{from_value, json, to_value};

use crate::outputs;

devs_core::aadl!("tests/aadl/models/data.aadl", search = ["tests/aadl/models/library"]);

#[test]
fn data_becomes_rust_types() {
    let expected = CarStateImpl {
        speed: Speed::new(3.0),
        r#type: Gear::Value2,
        tyres: vec![vec![1u16, 2], vec![3, 4]],
        label: "a \"b\"".to_owned(),
        self_: Ranged::<Integers<0, { i64::MAX }>>::new(0),
    };
    assert_eq!(Car::default().r#ref, expected);
    assert_eq!((Speed::MIN, Speed::MAX), (-1.5, 250.0));
}

#[test]
fn names_that_would_clash_are_kept_apart() {
    let car = Car::default();
    assert_eq!((car.my_value, car.my_value2), (1, 2));
    assert_eq!(CarState::ALL, [CarState::Self_, CarState::Match]);
    assert_eq!((SharedTypesGear::LowGear.name(), Gear::Reverse.to_string().as_str()), ("low gear", "reverse"));
    assert!(!SharedTypesResult::new(-1).is_in_range());
}

#[test]
fn an_enumerator_is_written_as_declared_and_read_in_any_case() {
    assert_eq!(to_value(Gear::Park).unwrap(), "PARK");
    assert_eq!(from_value::<Gear>(json!("Park")).unwrap(), Gear::Park);
    let error = from_value::<Gear>(json!("drive")).unwrap_err().to_string();
    assert!(error.contains("`drive`") && error.contains("`low gear`"), "{error}");
}

#[test]
fn a_struct_is_read_by_its_element_names_and_keeps_a_value_out_of_range() {
    let mut text = json!({"speed": 300, "type": "self", "tyres": [[0, 0], [0, 0]], "label": "", "self": 5});
    let read: CarStateImpl = from_value(text.clone()).unwrap();
    assert_eq!((read.speed.get(), read.speed.is_in_range(), read.r#type), (300.0, false, Gear::Self_));
    text["sped"] = json!(1);
    assert!(from_value::<CarStateImpl>(text).unwrap_err().to_string().contains("`sped`"));
}

#[test]
fn a_model_is_stored_with_its_variables() {
    let car = Car { my_value: 9, ..Car::default() };
    let restored: Car = from_value(to_value(&car).unwrap()).unwrap();
    assert_eq!((restored.my_value, restored.r#ref), (9, car.r#ref));
}

#[test]
fn keywords_work_as_ports() {
    let mut simulation = Simulation::new(Car::default());
    let next = CarStateImpl { r#type: Gear::Park, ..Car::default().r#ref };
    simulation.schedule(2.0, |inputs| inputs.r#loop.send(next.clone())).unwrap();
    simulation.run_until(2.0).unwrap();
    assert_eq!(outputs(&mut simulation, 9.0), [&format!("3 move {next:?}"), "3 crate_ Token", "3 tyres \"PARK\""]);
}
