//! Values that encodings are apt to lose.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::net::IpAddr;

use devs_core::{prelude::*, snapshot};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

#[atomic(states(Idle = INF))]
#[derive(Serialize, Deserialize)]
struct Holder<V> {
    value: V,
}

impl<V> Behavior for Holder<V> {}

fn resumed<V: Serialize + DeserializeOwned>(value: V) -> Result<V, String> {
    let mut bytes = Vec::new();
    snapshot::write(&Simulation::new(Holder { value }), &mut bytes).map_err(|error| error.to_string())?;
    Ok(snapshot::read::<Holder<V>>(&bytes[..]).unwrap().into_parts().0.value)
}

fn survives<V: Serialize + DeserializeOwned + Clone + PartialEq + Debug>(value: V) {
    assert_eq!(resumed(value.clone()), Ok(value));
}

#[test]
fn floats_keep_their_bits() {
    let floats = [0.1, -0.0, INF, -INF, 5e-324, f64::MAX, f64::NAN, f64::from_bits(0xfff8_0000_0000_1234)];
    assert_eq!(resumed(floats).unwrap().map(f64::to_bits), floats.map(f64::to_bits));
    survives([0.1_f32, f32::MIN_POSITIVE]);
}

#[test]
fn wide_numbers_long_text_and_any_key_survive() {
    survives((u128::MAX, i128::MIN, u64::MAX, "é".repeat(10_000)));
    survives(BTreeMap::from([((1, 2), 'a'), ((3, 4), 'b')]));
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Token;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Wrapped(Token);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Order {
    Buy { limit: Option<u32> },
    Hold,
}

#[test]
fn something_empty_is_not_nothing() {
    survives(vec![Some(()), None]);
    survives(vec![Some(Token), None]);
    survives(vec![Some(Box::new(Wrapped(Token))), None]);
    survives(Some(vec![None, Some(Some(1))]));
    survives(vec![Order::Buy { limit: Some(3) }, Order::Buy { limit: None }, Order::Hold]);
}

#[test]
fn what_would_come_back_changed_is_refused() {
    let reason = resumed(Some(None::<u8>)).unwrap_err();
    assert_eq!(reason, "Holder cannot be encoded: it holds `Some(None)`, which would read back as `None`; use an enum");
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Chain {
    End,
    Link(Box<Chain>),
    Named { next: Box<Chain> },
}

#[test]
fn whatever_depth_is_written_can_be_read() {
    let links: [(fn(_) -> _, _); 2] = [(Chain::Link, 509), (|next| Chain::Named { next }, 254)];
    for (link, deepest) in links {
        let chain = |length| (0..length).fold(Chain::End, |chain, _| link(Box::new(chain)));
        survives(chain(deepest));
        assert_eq!(
            resumed(chain(deepest + 1)).unwrap_err(),
            "Holder cannot be encoded: it is nested more than 512 levels deep"
        );
    }
}

/// Saving reads a model back only if it is not generic.
macro_rules! refusal {
    ($type:ty, $value:expr) => {{
        #[atomic(states(Idle = INF))]
        #[derive(Serialize, Deserialize)]
        struct Plain($type);
        impl Behavior for Plain {}
        snapshot::write(&Simulation::new(Plain($value)), Vec::new()).err().map(|error| error.to_string())
    }};
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Tagged<V> {
    Only { value: V },
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Width {
    Narrow(f32),
    Wide(f64),
}

#[derive(Serialize, Deserialize)]
struct Sparse {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    items: Vec<u8>,
}

#[test]
fn what_serde_cannot_read_back_is_not_saved() {
    for (reason, cause) in [
        (refusal!(Tagged<u128>, Tagged::Only { value: u128::MAX }), "could not be read back"),
        (refusal!(Tagged<IpAddr>, Tagged::Only { value: [127, 0, 0, 1].into() }), "could not be read back"),
        (refusal!(Sparse, Sparse { items: Vec::new() }), "could not be read back: missing field `items`"),
        (refusal!(Width, Width::Wide(0.1)), "would read back as another value"),
    ] {
        assert!(reason.as_ref().is_some_and(|reason| reason.contains(cause)), "{reason:?}");
    }
}

#[test]
fn a_value_may_come_back_in_another_order_or_with_less_if_its_type_says_so() {
    #[derive(Serialize, Deserialize)]
    struct Cached(Width, Cache);
    #[derive(Serialize, Deserialize)]
    struct Cache {
        #[serde(skip_deserializing)]
        entries: Vec<u8>,
    }
    assert_eq!(refusal!(Cached, Cached(Width::Narrow(0.5), Cache { entries: vec![1] })), None);
    let values = (0..100).map(|key| (key, (key % 2 == 0).then_some(key))).collect();
    assert_eq!(refusal!(Tagged<HashMap<u8, Option<u8>>>, Tagged::Only { value: values }), None);
}

#[test]
fn a_component_that_serde_skips_is_not_saved() {
    coupled! {
        #[derive(Serialize, Deserialize)]
        struct Forgetful { #[serde(skip)] members: Vec<Holder<u8>> }
    }
    let simulation = Simulation::new(Forgetful { members: vec![Holder { value: 1 }] });
    let reason = snapshot::write(&simulation, Vec::new()).unwrap_err().to_string();
    assert!(reason.ends_with("does serde skip a component?"), "{reason}");
}

#[test]
fn a_collection_with_a_false_length_is_not_saved() {
    #[derive(Deserialize)]
    struct Boast;
    impl Serialize for Boast {
        fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serde::ser::SerializeSeq::end(serializer.serialize_seq(Some(2))?)
        }
    }
    assert!(resumed(Boast).is_err_and(|reason| reason.ends_with("announces 2 items and has 0")));
}
