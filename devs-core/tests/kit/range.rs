//! Ranged numbers keep what they are given and say whether it is in range.

use devs_core::range::{Bounds, Integers, Ranged};

type SetPoint = Ranged<Integers<97, 99>>;

struct Unit;

impl Bounds for Unit {
    type Value = f64;
    const MIN: f64 = -0.5;
    const MAX: f64 = 0.5;
}

#[test]
fn both_ends_are_in_range() {
    assert_eq!([96, 97, 99, 100].map(|value| SetPoint::new(value).is_in_range()), [false, true, true, false]);
    let reals = [-0.5, 0.5, 0.5_f64.next_up(), f64::NAN];
    assert_eq!(reals.map(|value| Ranged::<Unit>::new(value).is_in_range()), [true, true, false, false]);
}

#[test]
fn a_value_out_of_range_is_kept_and_shown() {
    let mut point = SetPoint::default();
    assert_eq!(point.to_string(), "97");
    point.set(-3);
    assert_eq!(point.get(), -3);
    assert!(point < SetPoint::default());
    assert_eq!(format!("{point:?} / {point}"), "-3 / -3 (outside 97..=99)");
    assert_eq!(format!("{:.1}", Ranged::<Unit>::new(2.0)), "2.0 (outside -0.5..=0.5)");
}

#[cfg(feature = "serde")]
#[test]
fn it_is_stored_as_the_bare_number() {
    assert_eq!(serde_json::to_string(&SetPoint::new(104)).unwrap(), "104");
    assert_eq!(serde_json::from_str::<SetPoint>("104").unwrap().get(), 104);
    assert_eq!(serde_json::from_str::<Ranged<Unit>>("3").unwrap().get(), 3.0);
}
