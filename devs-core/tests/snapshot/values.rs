//! Values that encodings are apt to lose.

use std::collections::BTreeMap;
use std::fmt::Debug;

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
