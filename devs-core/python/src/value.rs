//! Reads a Python value as a message.
//!
//! `pythonize` goes the other way for us. Its reader would take `"no"` for true and pass over a misspelt field.

use std::{fmt, iter};

use devs_core::Ports;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyFloat, PyFrozenSet, PyInt, PyList, PySet, PyString, PyTuple};
use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{
    self, Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, Error as _, IntoDeserializer, Visitor,
};

use crate::fault::{refuse, unknown};

/// A list that holds itself must not overflow the stack.
const DEPTH_LIMIT: usize = 64;

/// Input ports with `value` as the one message on `port`.
pub(crate) fn message<P: Ports + DeserializeOwned>(port: &str, value: &Bound<'_, PyAny>) -> PyResult<P> {
    let Some(declared) = P::PORTS.iter().find(|declared| declared.name == port) else {
        return Err(refuse(unknown("input port", port, &Vec::from_iter(P::PORTS.iter().map(|port| port.name)))));
    };
    let bag = SeqDeserializer::new(iter::once(Value { object: value.clone(), depth: 0 }));
    P::deserialize(MapDeserializer::new(iter::once((port, bag))))
        .map_err(|Unfit(why)| refuse(format!("the port `{port}` takes `{}`: {why}", declared.message)))
}

#[derive(Debug)]
struct Unfit(String);

impl fmt::Display for Unfit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Unfit {}

impl de::Error for Unfit {
    fn custom<T: fmt::Display>(why: T) -> Self {
        Self(why.to_string())
    }

    fn unknown_variant(variant: &str, expected: &'static [&'static str]) -> Self {
        Self(unknown("variant", variant, expected))
    }
}

impl From<PyErr> for Unfit {
    fn from(error: PyErr) -> Self {
        Self::custom(error)
    }
}

struct Value<'py> {
    object: Bound<'py, PyAny>,
    depth: usize,
}

impl<'py> Value<'py> {
    fn inner(&self, object: Bound<'py, PyAny>) -> Self {
        Self { object, depth: self.depth + 1 }
    }

    fn entries(&self, dict: &Bound<'py, PyDict>) -> impl Iterator<Item = (Self, Self)> {
        // Of a copy, as reading a value can run Python code that changes the original.
        Vec::from_iter(dict.iter().map(|(key, value)| (self.inner(key), self.inner(value)))).into_iter()
    }

    /// The fields of a dataclass or a named tuple, or what a numpy array or number is in plain Python.
    fn simplified(&self) -> PyResult<Option<Self>> {
        let object = &self.object;
        let simpler = if object.hasattr("__dataclass_fields__")? {
            object.py().import("dataclasses")?.call_method1("asdict", (object,))?
        } else if let Some(method) = object.getattr_opt("_asdict")?.or(object.getattr_opt("tolist")?) {
            method.call0()?
        } else {
            return Ok(None);
        };
        Ok(Some(self.inner(simpler)))
    }
}

impl<'de> IntoDeserializer<'de, Unfit> for Value<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Value<'_> {
    type Error = Unfit;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Unfit> {
        let object = &self.object;
        if self.depth > DEPTH_LIMIT {
            Err(Unfit(format!("the value nests deeper than the limit of {DEPTH_LIMIT}")))
        } else if object.is_none() {
            visitor.visit_unit()
        } else if let Ok(truth) = object.cast::<PyBool>() {
            visitor.visit_bool(truth.is_true())
        } else if object.is_instance_of::<PyInt>() {
            if let Ok(number) = object.extract() {
                visitor.visit_i64(number)
            } else if let Ok(number) = object.extract() {
                visitor.visit_u64(number)
            } else if let Ok(number) = object.extract() {
                visitor.visit_i128(number)
            } else {
                visitor.visit_u128(object.extract().map_err(|_| Unfit::custom("the integer has more than 128 bits"))?)
            }
        } else if let Ok(number) = object.cast::<PyFloat>() {
            visitor.visit_f64(number.value())
        } else if let Ok(text) = object.cast::<PyString>() {
            visitor.visit_str(&text.to_cow()?)
        } else if let Ok(bytes) = object.cast::<PyBytes>() {
            SeqDeserializer::new(bytes.as_bytes().iter().copied()).deserialize_any(visitor)
        } else if let Ok(dict) = object.cast::<PyDict>() {
            MapDeserializer::new(self.entries(dict)).deserialize_any(visitor)
        } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
            let items: PyResult<Vec<_>> = object.try_iter()?.map(|item| Ok(self.inner(item?))).collect();
            SeqDeserializer::new(items?.into_iter()).deserialize_any(visitor)
        } else if object.is_instance_of::<PySet>() || object.is_instance_of::<PyFrozenSet>() {
            Err(Unfit::custom("a set has no order that repeats; give a sorted list"))
        } else if let Some(simpler) = self.simplified()? {
            simpler.deserialize_any(visitor)
        } else {
            Err(Unfit(format!("a `{}` cannot be sent", object.get_type().name()?)))
        }
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Unfit> {
        match self.object.cast::<PyFloat>().map(|number| number.value()) {
            // serde would make it infinite.
            Ok(number) if number.is_finite() && (number as f32).is_infinite() => {
                Err(Unfit(format!("{number:e} is too large for `f32`")))
            }
            _ => self.deserialize_any(visitor),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Unfit> {
        if self.object.is_none() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value, Unfit> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Unfit> {
        if let Ok(dict) = self.object.cast::<PyDict>() {
            for key in dict.keys() {
                let key: String = key.extract()?;
                if !fields.contains(&key.as_str()) {
                    return Err(Unfit(unknown("field", &key, fields)));
                }
            }
        } else if let Some(simpler) = self.simplified()?.filter(|simpler| simpler.depth <= DEPTH_LIMIT) {
            return simpler.deserialize_struct(name, fields, visitor);
        }
        self.deserialize_any(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Unfit> {
        match (self.object.cast::<PyString>(), self.object.cast::<PyDict>()) {
            (Ok(variant), _) => visitor.visit_enum(variant.to_cow()?.into_deserializer()),
            (_, Ok(dict)) if dict.len() == 1 && self.depth <= DEPTH_LIMIT => {
                let (name, content) = self.entries(dict).next().expect("one entry");
                visitor.visit_enum(Variant { name, content })
            }
            _ => Err(Unfit::custom("an enum is the name of a variant, or a dict from that name to its content")),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f64 char str string bytes byte_buf unit unit_struct seq tuple
        tuple_struct map identifier ignored_any
    }
}

/// serde's own reader of a variant in a map would not show us the fields of a struct variant.
struct Variant<'py> {
    name: Value<'py>,
    content: Value<'py>,
}

impl<'de, 'py> de::EnumAccess<'de> for Variant<'py> {
    type Error = Unfit;
    type Variant = Value<'py>;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Value<'py>), Unfit> {
        Ok((seed.deserialize(self.name)?, self.content))
    }
}

impl<'de> de::VariantAccess<'de> for Value<'_> {
    type Error = Unfit;

    fn unit_variant(self) -> Result<(), Unfit> {
        <()>::deserialize(self)
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Unfit> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Unfit> {
        self.deserialize_any(visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Unfit> {
        self.deserialize_struct("", fields, visitor)
    }
}
