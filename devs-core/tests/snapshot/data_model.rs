//! Random values from all of serde's data model, in each of its representations of an enum.

use std::collections::BTreeMap;
use std::ffi::CString;

use devs_core::{prelude::*, random::Random, snapshot};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Unit;

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Newtype(Box<Any>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Pair(Box<Any>, ());

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Record {
    inner: Box<Any>,
    nothing: (),
    maybe: Option<Unit>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Flattened {
    #[serde(flatten)]
    record: Record,
    #[serde(flatten)]
    others: BTreeMap<String, Any>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Internal {
    Unit,
    Newtype(Record),
    Struct { inner: Box<Any>, outcome: Result<(), Unit> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", content = "content")]
enum Adjacent {
    Unit,
    Newtype(Option<Box<Any>>),
    Tuple(Box<Any>, ()),
    Struct { inner: Box<Any> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    Unit,
    Newtype(bool),
    Tuple(Box<Any>, ()),
    Struct { inner: Box<Any> },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Any {
    Nothing,
    Empty((), Unit, Option<()>, [u8; 0]),
    Signed(i8, i16, i32, i64),
    Unsigned(u8, u16, u32, u64),
    Wide(i128, u128),
    Floats { single: f32, double: f64 },
    Texts(char, String, CString),
    Option(Option<Box<Any>>),
    Nested(Option<Option<bool>>),
    Newtype(Newtype),
    Pair(Pair),
    Tuple((Box<Any>, bool)),
    List(Vec<Any>),
    Map(BTreeMap<(i8, Option<char>), Any>),
    Record(Record),
    Flattened(Flattened),
    Internal(Internal),
    Adjacent(Adjacent),
    Untagged(Untagged),
}

struct Generator {
    random: Random,
    /// Whether a value so far is one that the manual says cannot be saved.
    is_unsavable: bool,
    /// Whether a value so far is `Some(())` or the like, which other encoders write as `None`.
    has_some_unit: bool,
}

impl Generator {
    fn flip(&mut self) -> bool {
        self.random.below(2) == 0
    }

    /// Numbers of every width are about as likely.
    fn bits(&mut self) -> u128 {
        let bits = (0..4).fold(0, |bits, _| bits << 32 | u128::from(self.random.below(1 << 32) as u32));
        let bits = bits >> self.random.below(128);
        if self.flip() { bits } else { !bits }
    }

    fn some_unit<T>(&mut self, unit: T) -> Option<T> {
        let is_some = self.random.below(4) == 0;
        self.has_some_unit |= is_some;
        is_some.then_some(unit)
    }

    fn record(&mut self, depth: u32, is_buffered: bool) -> Record {
        Record { inner: self.boxed(depth, is_buffered), nothing: (), maybe: self.some_unit(Unit) }
    }

    fn boxed(&mut self, depth: u32, is_buffered: bool) -> Box<Any> {
        Box::new(self.any(depth - 1, is_buffered))
    }

    /// Serde buffers what is inside a flattened struct, or an untagged or internally tagged enum.
    fn any(&mut self, depth: u32, buffered: bool) -> Any {
        let (a, b, length) = (self.bits(), self.bits(), self.random.below(3));
        let letter = char::from_u32(a as u32 % 0x11_0000).unwrap_or('\0');
        match self.random.below(if depth == 0 { 8 } else { 28 }) {
            0 => Any::Nothing,
            1 => Any::Empty((), Unit, self.some_unit(()), []),
            2 => Any::Signed(a as i8, a as i16, b as i32, b as i64),
            3 => Any::Unsigned(a as u8, a as u16, b as u32, b as u64),
            4 => {
                self.is_unsavable |= buffered;
                Any::Wide(a as i128, b)
            }
            5 => {
                let double = f64::from_bits((b as u64).reverse_bits());
                let single = Some(f32::from_bits((a as u32).reverse_bits())).filter(|single| !single.is_nan());
                Any::Floats { single: single.unwrap_or(f32::NAN), double }
            }
            6 => Any::Texts(letter, letter.to_string().repeat(b as usize % 100), c"by\xfftes".into()),
            7 => {
                self.is_unsavable |= length == 1;
                Any::Nested([None, Some(None), Some(Some(true))][length])
            }
            8 => Any::Option(self.flip().then(|| self.boxed(depth, buffered))),
            9 => Any::Newtype(Newtype(self.boxed(depth, buffered))),
            10 => Any::Pair(Pair(self.boxed(depth, buffered), ())),
            11 => Any::Tuple((self.boxed(depth, buffered), self.flip())),
            12 | 13 => Any::List((0..length).map(|_| *self.boxed(depth, buffered)).collect()),
            14 => {
                Any::Map((0..length).map(|key| ((-(key as i8), Some(letter)), *self.boxed(depth, buffered))).collect())
            }
            15 => Any::Record(self.record(depth, buffered)),
            16 => Any::Flattened(Flattened {
                record: self.record(depth, true),
                others: (0..length).map(|key| (key.to_string(), *self.boxed(depth, true))).collect(),
            }),
            17 => Any::Internal(Internal::Unit),
            18 => Any::Internal(Internal::Newtype(self.record(depth, true))),
            19 => Any::Internal(Internal::Struct {
                inner: self.boxed(depth, true),
                outcome: if self.flip() { Ok(()) } else { Err(Unit) },
            }),
            20 => Any::Adjacent(Adjacent::Unit),
            21 => Any::Adjacent(Adjacent::Newtype(self.flip().then(|| self.boxed(depth, buffered)))),
            22 => Any::Adjacent(Adjacent::Tuple(self.boxed(depth, buffered), ())),
            23 => Any::Adjacent(Adjacent::Struct { inner: self.boxed(depth, buffered) }),
            24 => Any::Untagged(Untagged::Unit),
            25 => Any::Untagged(Untagged::Newtype(self.flip())),
            26 => Any::Untagged(Untagged::Tuple(self.boxed(depth, true), ())),
            _ => Any::Untagged(Untagged::Struct { inner: self.boxed(depth, true) }),
        }
    }
}

#[atomic(states(Idle = INF))]
#[derive(Serialize, Deserialize)]
struct Keeper(Any);

impl Behavior for Keeper {}

#[test]
fn what_is_saved_loads_as_it_was_and_only_the_stated_limits_are_refused() {
    let mut saved = 0;
    for seed in 0..3000 {
        let mut generator = Generator { random: Random::new(seed, 0), is_unsavable: false, has_some_unit: false };
        let (value, mut bytes) = (generator.any(4, false), Vec::new());
        let outcome = snapshot::write(&Simulation::new(Keeper(value.clone())), &mut bytes);
        assert_eq!(outcome.is_err(), generator.is_unsavable, "{value:?}: {outcome:?}");
        if outcome.is_err() {
            continue;
        }
        saved += 1;
        assert_eq!(format!("{:?}", snapshot::read::<Keeper>(&bytes[..]).unwrap().model().0), format!("{value:?}"));

        let mut theirs = b"\x65model".to_vec();
        ciborium::into_writer(&value, &mut theirs).unwrap();
        assert!(generator.has_some_unit || bytes.windows(theirs.len()).any(|ours| ours == theirs), "{value:?}");
    }
    assert!(saved > 2500, "{saved}");
}
