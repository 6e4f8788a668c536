//! The list whose members are shared out.

use super::share::{Holding, Share, refuse};
use super::slot::Shard;
use crate::model::description::Shape;
use crate::scheduler::{hot::component::Component, hot::simulator::Model, hot::store::Heap};
use alloc::{format, vec::Vec};
use core::{fmt, marker::PhantomData, ops::Deref};
use serde::de::{self, DeserializeSeed, IgnoredAny, SeqAccess};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The type of a `#[partitioned]` field: a list of fixed length, of which each partition builds only its own members.
///
/// It dereferences to a slice of all members. That is there in an ordinary simulation, and after a run on threads.
/// Where only some members are there, as on a rank of MPI, reading the slice ends the run with an error.
#[derive(Clone)]
pub struct Partitioned<M> {
    pub(super) holding: Holding,
    pub(crate) held: Vec<M>,
}

impl<M> Partitioned<M> {
    /// A list of `len` members. `make` is called for the indexes of this partition, so the member that it gives must
    /// depend on the index alone: give each a [stream](crate::random::Random::new) of its own.
    ///
    /// # Panics
    /// If `len` is 2³² or more.
    pub fn new(len: usize, make: impl Fn(usize) -> M) -> Self {
        Share::claim(|share| {
            let holding = Holding::new(share, len);
            Self { held: (0..holding.places).map(|place| make(holding.index(place))).collect(), holding }
        })
    }

    /// The number of members on all partitions together.
    #[inline]
    #[must_use]
    pub fn len(&self) -> usize {
        self.holding.len
    }

    /// Whether no partition has a member.
    #[must_use]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn share(&self) -> &Share {
        &self.holding.share
    }
}

impl<M> Deref for Partitioned<M> {
    type Target = [M];

    fn deref(&self) -> &[M] {
        if self.share().parts > 1 { not_all_here(self.held.len(), self.len()) } else { &self.held }
    }
}

fn not_all_here(count: usize, len: usize) -> ! {
    refuse(format!(
        "the members of a `Partitioned` list are read where only {count} of the {len} are: use `sum_members` or \
         `measure_members` for a measure, and `watch` in the members themselves"
    ))
}

impl<M: fmt::Debug> fmt::Debug for Partitioned<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.held).finish()
    }
}

#[diagnostic::do_not_recommend]
impl<M: Model> Component for Partitioned<M> {
    type Member = M;
    type Index = usize;
    type Store = Heap;
    type Slot = Shard<M>;
    const SHAPE: Shape = Shape::Vec;

    fn member(&self, index: &[usize]) -> &M {
        &self[index[0]]
    }

    fn member_mut(&mut self, index: &[usize]) -> &mut M {
        let place = self.holding.place(index[0]).unwrap_or_else(|| not_all_here(self.held.len(), self.len()));
        &mut self.held[place]
    }

    fn members_mut(&mut self) -> impl Iterator<Item = &mut M> {
        self.held.iter_mut()
    }

    fn lengths(&self, _: usize, each: &mut impl FnMut(usize)) {
        each(self.len());
    }
}

/// A pair of the length and the members, so that a partition knows its own before it reads any. Between ranks, a member
/// of another partition is `()`.
impl<M: Serialize> Serialize for Partitioned<M> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct All<'a, M>(&'a Partitioned<M>);

        #[derive(Serialize)]
        #[serde(untagged)]
        enum Entry<'a, M> {
            Here(&'a M),
            Elsewhere,
        }

        impl<M: Serialize> Serialize for All<'_, M> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let Partitioned { holding, held } = self.0;
                let entry = |index| holding.place(index).map_or(Entry::Elsewhere, |place| Entry::Here(&held[place]));
                serializer.collect_seq((0..holding.len).map(entry))
            }
        }

        (self.len() as u32, All(self)).serialize(serializer)
    }
}

impl<'de, M: Deserialize<'de>> Deserialize<'de> for Partitioned<M> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_tuple(2, Pair(PhantomData))
    }
}

struct Pair<M>(PhantomData<M>);

impl<'de, M: Deserialize<'de>> de::Visitor<'de> for Pair<M> {
    type Value = Partitioned<M>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a length and a list of members")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut pair: A) -> Result<Self::Value, A::Error> {
        let len = pair.next_element::<u32>()?.ok_or_else(|| de::Error::invalid_length(0, &self))? as usize;
        Share::claim(|share| {
            let held = pair.next_element_seed(Own { share: &share, len, members: PhantomData })?;
            let held = held.ok_or_else(|| de::Error::invalid_length(1, &self))?;
            Ok(Partitioned { held, holding: Holding::new(share, len) })
        })
    }
}

/// Reads the members of one partition, and passes over the others.
struct Own<'a, M> {
    share: &'a Share,
    len: usize,
    members: PhantomData<M>,
}

impl<'de, M: Deserialize<'de>> DeserializeSeed<'de> for Own<'_, M> {
    type Value = Vec<M>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Vec<M>, D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, M: Deserialize<'de>> de::Visitor<'de> for Own<'_, M> {
    type Value = Vec<M>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} members", self.len)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut members: A) -> Result<Vec<M>, A::Error> {
        let mut held = Vec::new();
        for index in 0..self.len {
            let is_there = if self.share.owner(index, self.len) == self.share.part {
                members.next_element()?.map(|member| held.push(member)).is_some()
            } else {
                members.next_element::<IgnoredAny>()?.is_some()
            };
            if !is_there {
                return Err(de::Error::invalid_length(index, &self));
            }
        }
        Ok(held)
    }
}
