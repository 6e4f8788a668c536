//! Data types and their values.

use super::Origin;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TypeId(pub usize);

/// The types that need no declaration. Arithmetic is done in `INTEGER` and `REAL`.
impl TypeId {
    pub const EVENT: TypeId = TypeId(0);
    pub const BOOLEAN: TypeId = TypeId(1);
    pub const INTEGER: TypeId = TypeId(2);
    pub const REAL: TypeId = TypeId(3);
    pub const TEXT: TypeId = TypeId(4);
}

pub(crate) struct Type {
    /// `None` where Rust has the type already.
    pub origin: Option<Origin>,
    /// As a message calls it.
    pub name: String,
    pub unit: Option<String>,
    pub kind: Kind,
    /// Values in one value of this type, itself included.
    pub size: usize,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Kind {
    /// No value at all.
    Event,
    Boolean,
    Integer {
        bits: u32,
        signed: bool,
    },
    Real {
        bits: u32,
    },
    IntegerRange(i64, i64),
    RealRange(f64, f64),
    Character,
    Text,
    Enumeration(Vec<String>),
    /// Data that says nothing of its representation is a struct with no fields.
    Struct(Vec<(String, TypeId)>),
    /// With its length, if that is declared.
    Array(TypeId, Option<usize>),
    /// Another name for a type that is no alias itself.
    Alias(TypeId),
}

impl Kind {
    /// For an integer, the least and the greatest value that it can store, whatever its declared range.
    pub fn capacity(&self) -> Option<(i128, i128)> {
        match *self {
            Kind::Integer { bits, signed: true } => Some((-(1 << (bits - 1)), (1 << (bits - 1)) - 1)),
            Kind::Integer { bits, signed: false } => Some((0, (1 << bits) - 1)),
            Kind::IntegerRange(..) => Some((i64::MIN.into(), i64::MAX.into())),
            _ => None,
        }
    }

    /// How many values it holds, at its top level.
    pub fn parts(&self) -> usize {
        match self {
            Kind::Event => 0,
            Kind::Struct(fields) => fields.len(),
            _ => 1,
        }
    }

    pub fn is_integer(&self) -> bool {
        self.capacity().is_some()
    }

    pub fn is_number(&self) -> bool {
        self.is_integer() || matches!(self, Kind::Real { .. } | Kind::RealRange(..))
    }

    pub fn is_range(&self) -> bool {
        matches!(self, Kind::IntegerRange(..) | Kind::RealRange(..))
    }

    /// Whether this is an integer that cannot store every value of `source`.
    pub fn is_narrower_than(&self, source: &Kind) -> bool {
        match (self.capacity(), source.capacity()) {
            (Some(own), Some(other)) => own.0 > other.0 || own.1 < other.1,
            (own, _) => own.is_some(),
        }
    }
}

pub(crate) struct Types {
    pub all: Vec<Type>,
}

impl Types {
    pub fn new() -> Self {
        let plain =
            |(name, kind): (&str, Kind)| Type { origin: None, name: name.to_owned(), unit: None, kind, size: 1 };
        let kinds = [
            ("no value", Kind::Event),
            ("a Boolean", Kind::Boolean),
            ("an integer", Kind::Integer { bits: 64, signed: true }),
            ("a real", Kind::Real { bits: 64 }),
            ("a string", Kind::Text),
        ];
        Types { all: kinds.map(plain).into() }
    }

    pub fn add(&mut self, new: Type) -> TypeId {
        self.all.push(new);
        TypeId(self.all.len() - 1)
    }

    pub fn name(&self, id: TypeId) -> &str {
        &self.all[id.0].name
    }

    /// The type itself, or the one that it is an alias of.
    pub fn base(&self, id: TypeId) -> TypeId {
        if let Kind::Alias(base) = self.all[id.0].kind { base } else { id }
    }

    /// Never an alias.
    pub fn kind(&self, id: TypeId) -> &Kind {
        &self.all[self.base(id).0].kind
    }

    /// Whether the two are one type in Rust.
    pub fn same(&self, left: TypeId, right: TypeId) -> bool {
        match (self.kind(left), self.kind(right)) {
            (Kind::Enumeration(_) | Kind::Struct(_) | Kind::RealRange(..), _) => self.base(left) == self.base(right),
            // The length of an array is no part of its Rust type, but it is part of the model.
            (&Kind::Array(left, length), &Kind::Array(right, other)) => length == other && self.same(left, right),
            (left, right) => left == right,
        }
    }

    /// Zero, false, the first enumerator, or nothing.
    pub fn zero(&self, id: TypeId) -> Value {
        match *self.kind(id) {
            Kind::Event | Kind::Alias(_) => Value::Event,
            Kind::Boolean => Value::Boolean(false),
            Kind::Integer { .. } | Kind::IntegerRange(..) => Value::Integer(0),
            Kind::Real { .. } | Kind::RealRange(..) => Value::Real(0.0),
            Kind::Character => Value::Character('\0'),
            Kind::Text => Value::Text(String::new()),
            Kind::Enumeration(_) => Value::Enumerator(0),
            Kind::Struct(ref fields) => Value::Compound(fields.iter().map(|&(_, field)| self.zero(field)).collect()),
            Kind::Array(element, length) => Value::Compound(vec![self.zero(element); length.unwrap_or(0)]),
        }
    }

    /// A type that Rust has already.
    pub fn plain(&mut self, name: &str, kind: Kind) -> TypeId {
        self.add(Type { origin: None, name: name.to_owned(), unit: None, kind, size: 1 })
    }

    pub fn is_copy(&self, id: TypeId) -> bool {
        match self.kind(id) {
            Kind::Text | Kind::Array(..) => false,
            Kind::Struct(fields) => fields.iter().all(|&(_, field)| self.is_copy(field)),
            _ => true,
        }
    }
}

/// A value that is known at compile time. Its type is kept beside it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Event,
    Boolean(bool),
    Integer(i128),
    Real(f64),
    Character(char),
    Text(String),
    Enumerator(usize),
    /// The fields of a struct, or the elements of an array.
    Compound(Vec<Value>),
}
