//! The types of FMI's variables, and the Rust types that stand for them.

use serde::{Deserialize, Serialize};

/// A type that a port or a start value can have.
///
/// | Rust | FMI 2 | FMI 3 |
/// |---|---|---|
/// | `f64` | Real | Float64 |
/// | `i32` | Integer, Enumeration | Int32 |
/// | `i64` | | Int64, Enumeration |
/// | `f32`, `i8`, `i16`, `u8` to `u64` | | The type of that size |
/// | `bool`, `String` | Boolean, String | Boolean, String |
/// | `Vec<u8>` | | Binary |
/// | `[T; N]` | | An array of `N` elements in all, row by row |
pub trait Value: Convert {}

/// It cannot be named outside, which seals [`Value`].
pub trait Convert: Sized {
    #[doc(hidden)]
    const KIND: Kind;
    #[doc(hidden)]
    const LENGTH: usize;

    #[doc(hidden)]
    fn into_data(self) -> Data;

    /// `None` unless `data` is of this kind and length.
    #[doc(hidden)]
    fn from_data(data: &Data) -> Option<Self>;
}

macro_rules! kinds {
    ($($kind:ident: $type:ty,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Kind { $($kind,)* }

        impl Kind {
            pub(crate) const ALL: &[Self] = &[$(Self::$kind),*];

            /// As FMI 3 spells it.
            pub(crate) fn name(self) -> &'static str {
                match self { $(Self::$kind => stringify!($kind),)* }
            }

            pub(crate) fn rust_name(self) -> &'static str {
                match self { $(Self::$kind => stringify!($type),)* }
            }
        }

        /// The elements of one variable.
        #[derive(Clone, Debug, Serialize, Deserialize)]
        pub enum Data { $($kind(Vec<$type>),)* }

        impl Data {
            pub(crate) fn blank(kind: Kind, length: usize) -> Self {
                match kind { $(Kind::$kind => Self::$kind(vec![Default::default(); length]),)* }
            }

            pub(crate) fn kind(&self) -> Kind {
                match self { $(Self::$kind(_) => Kind::$kind,)* }
            }

            pub(crate) fn len(&self) -> usize {
                match self { $(Self::$kind(elements) => elements.len(),)* }
            }
        }

        $(
            impl Value for $type {}
            impl<const N: usize> Value for [$type; N] {}

            impl Convert for $type {
                const KIND: Kind = Kind::$kind;
                const LENGTH: usize = 1;

                fn into_data(self) -> Data {
                    [self].into_data()
                }

                fn from_data(data: &Data) -> Option<Self> {
                    <[Self; 1]>::from_data(data).map(|[value]| value)
                }
            }

            impl<const N: usize> Convert for [$type; N] {
                const KIND: Kind = Kind::$kind;
                const LENGTH: usize = N;

                fn into_data(self) -> Data {
                    Data::$kind(self.into())
                }

                fn from_data(data: &Data) -> Option<Self> {
                    let Data::$kind(elements) = data else { return None };
                    <&Self>::try_from(&elements[..]).ok().cloned()
                }
            }
        )*
    };
}

// Snapshots hold these names.
kinds! {
    Float32: f32,
    Float64: f64,
    Int8: i8,
    UInt8: u8,
    Int16: i16,
    UInt16: u16,
    Int32: i32,
    UInt32: u32,
    Int64: i64,
    UInt64: u64,
    Boolean: bool,
    String: String,
    Binary: Vec<u8>,
}

impl Kind {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|kind| kind.name() == name)
    }
}

/// Evaluates `$numbers` with `$list` bound to the elements of any kind of number. The other arms follow.
macro_rules! match_numbers {
    ($data:expr, $list:ident => $numbers:expr, $($others:tt)*) => {
        match $data {
            Data::Float32($list) => $numbers,
            Data::Float64($list) => $numbers,
            Data::Int8($list) => $numbers,
            Data::UInt8($list) => $numbers,
            Data::Int16($list) => $numbers,
            Data::UInt16($list) => $numbers,
            Data::Int32($list) => $numbers,
            Data::UInt32($list) => $numbers,
            Data::Int64($list) => $numbers,
            Data::UInt64($list) => $numbers,
            $($others)*
        }
    };
}

pub(crate) use match_numbers;

impl Data {
    /// The one number that it holds, if it is that.
    #[expect(clippy::unnecessary_cast, reason = "one of the kinds is `f64`")]
    pub(crate) fn number(&self) -> Option<f64> {
        match_numbers!(self, list => list.first().map(|&number| number as f64),
            Data::Boolean(list) => list.first().map(|&flag| flag.into()),
            Data::String(_) | Data::Binary(_) => None,
        )
        .filter(|_| self.len() == 1)
    }
}
