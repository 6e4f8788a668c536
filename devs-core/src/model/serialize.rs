//! Serde for bags and ports, and the probes that find out whether a model has it.

use super::bag::Bag;
use super::description::Port;
use super::interface::Ports;
use super::probe::Probe;
use core::fmt;
use core::marker::PhantomData;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

impl<T: Serialize, const N: usize> Serialize for Bag<T, N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, T: Deserialize<'de>, const N: usize> Deserialize<'de> for Bag<T, N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(BagVisitor(Self::new()))
    }
}

struct BagVisitor<T, const N: usize>(Bag<T, N>);

impl<'de, T: Deserialize<'de>, const N: usize> Visitor<'de> for BagVisitor<T, N> {
    type Value = Bag<T, N>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of messages")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self::Value, A::Error> {
        while let Some(message) = list.next_element()? {
            self.0.send(message);
        }
        Ok(self.0)
    }
}

/// Ports whose messages can all be deserialized.
pub trait ReadPort<'de>: Ports {
    /// Adds the next value of `map` to the port with this number.
    ///
    /// # Errors
    /// If the value is not a list of the port's messages.
    fn read_port<A: MapAccess<'de>>(&mut self, port: usize, map: &mut A) -> Result<(), A::Error>;
}

/// Reads a map from port names to lists of messages.
///
/// # Errors
/// If a port is unknown or a message does not fit its port.
pub fn deserialize_ports<'de, P: ReadPort<'de>, D: Deserializer<'de>>(deserializer: D) -> Result<P, D::Error> {
    deserializer.deserialize_map(PortsVisitor(PhantomData))
}

struct PortsVisitor<P>(PhantomData<P>);

impl<'de, P: ReadPort<'de>> Visitor<'de> for PortsVisitor<P> {
    type Value = P;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map from port names to lists of messages")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<P, A::Error> {
        let mut ports = P::default();
        while let Some(port) = map.next_key_seed(PortName(P::PORTS))? {
            ports.read_port(port, &mut map)?;
        }
        Ok(ports)
    }
}

struct PortName(&'static [Port]);

impl<'de> DeserializeSeed<'de> for PortName {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for PortName {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a port")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<usize, E> {
        let found = self.0.iter().position(|port| port.name == name);
        found.ok_or_else(|| E::custom(format_args!("there is no port `{name}`")))
    }
}

/// The first choice of a probe: the type has serde.
pub trait WithSerde<T> {
    /// Serializes `value`.
    fn try_serialize<S: Serializer>(&self, value: &T, serializer: S) -> Option<Result<S::Ok, S::Error>>;
    /// Deserializes a `T`.
    fn try_deserialize<'de, D: Deserializer<'de>>(&self, deserializer: D) -> Option<Result<T, D::Error>>;
}

impl<T: Serialize + de::DeserializeOwned> WithSerde<T> for Probe<T> {
    fn try_serialize<S: Serializer>(&self, value: &T, serializer: S) -> Option<Result<S::Ok, S::Error>> {
        Some(value.serialize(serializer))
    }

    fn try_deserialize<'de, D: Deserializer<'de>>(&self, deserializer: D) -> Option<Result<T, D::Error>> {
        Some(T::deserialize(deserializer))
    }
}

/// The second choice of a probe: the type lacks serde.
pub trait WithoutSerde<T> {
    /// Gives `None`.
    fn try_serialize<S: Serializer>(&self, _: &T, _: S) -> Option<Result<S::Ok, S::Error>> {
        None
    }

    /// Gives `None`.
    fn try_deserialize<'de, D: Deserializer<'de>>(&self, _: D) -> Option<Result<T, D::Error>> {
        None
    }
}

impl<T> WithoutSerde<T> for &Probe<T> {}
