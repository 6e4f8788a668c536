//! A program whose model has a `#[partitioned]` list: the flag `--partitions`, and measures over the members.

mod desk;
mod gather;
#[cfg(feature = "mpi")]
mod mpi;
mod run;

use std::sync::{Arc, OnceLock};
use std::{boxed::Box, string::String, vec::Vec};

use clap::{Arg, Args, builder::RangedU64ValueParser};
use serde::{Serialize, de::DeserializeOwned};

use super::{
    Program,
    failure::Failure,
    flags::Flags,
    recipe::{Chosen, Recipe},
};
use crate::cbor::checked::{decode_value, encode_value};
use crate::model::present::as_of;
use crate::partition::{PartitionedModel, team::MOST_THREADS};
use crate::scheduler::partitioned::share::Placement;
use crate::{Interface, Model, Simulation, file::Files};

pub(super) const FLAG: &str = "partitions";

pub(super) const NOT_GENERIC: &str =
    "a program cannot have both `snapshots` and partitions: a model that is not generic is saved without that call";

pub(super) fn flag() -> Arg {
    let count = RangedU64ValueParser::<usize>::new().range(1..=MOST_THREADS as u64);
    let help = "Share the model among this many threads; under mpirun, in each rank";
    Arg::new(FLAG).long(FLAG).value_name("N").value_parser(count).help(help).help_heading("Running")
}

type Run<M, A> = fn(&Recipe<'_, M, A>, &Flags, &Chosen<A>, Files) -> Result<(), Failure>;

/// What a program has said of its partitions.
pub(super) struct Partitioning<'a, M: Model, A> {
    /// Stands in for `single::run`. Only a program that asks for partitions compiles it.
    pub(super) run: Run<M, A>,
    placement: Option<Placement>,
    measures: Vec<MemberMeasure<'a, M>>,
}

/// How a measure over the members is taken where they are on several ranks.
struct MemberMeasure<'a, M: Model> {
    /// Encodes the values of one partition's members.
    read: Read<'a, M>,
    /// Works out the measure from those of all partitions, and keeps it for the leader's model.
    settle: Settle<'a, M>,
}

type Read<'a, M> = Box<dyn Fn(&M, <M as Interface>::Time) -> Result<Vec<u8>, String> + Sync + 'a>;
type Settle<'a, M> = Box<dyn Fn(&M, Vec<&[u8]>) -> Result<(), String> + Sync + 'a>;

impl<'a, M, A> Program<'a, M, A>
where
    M: PartitionedModel<Inputs: Serialize + DeserializeOwned, Outputs: Serialize + DeserializeOwned + Send>,
    A: Args + Sync,
    Simulation<M>: Send,
{
    /// Adds the flag `--partitions`, and with feature `mpi` shares a single run among the ranks that `mpirun` starts.
    ///
    /// The model is built once for each partition. See [`partition`](crate::partition).
    pub fn partitioned(mut self) -> Self {
        self.partitioning();
        self
    }

    fn partitioning(&mut self) -> &mut Partitioning<'a, M, A> {
        self.recipe.partitioning.get_or_insert(Partitioning { run: run::run, placement: None, measures: Vec::new() })
    }

    /// Has `place(index, members, partitions)` say which partition holds each member. The default is blocks of
    /// consecutive members. It implies [`partitioned`](Self::partitioned).
    pub fn placement(mut self, place: impl Fn(usize, usize, usize) -> usize + Send + Sync + 'static) -> Self {
        self.partitioning().placement = Some(Arc::new(place));
        self
    }

    /// Adds a [measure](Self::measure) that is the sum of a number from each member, in the order of their indexes. It
    /// works on ranks too, and implies [`partitioned`](Self::partitioned).
    pub fn sum_members(
        self,
        name: impl Into<String>,
        read: impl Fn(&M::Member, M::Time) -> f64 + Send + Sync + 'a,
    ) -> Self {
        self.measure_members(name, read, |values| values.into_iter().fold(0.0, |sum, value| sum + value))
    }

    /// Like [`sum_members`](Self::sum_members), where `combine` makes the measure from the values of all members.
    pub fn measure_members<V: Serialize + DeserializeOwned>(
        mut self,
        name: impl Into<String>,
        read: impl Fn(&M::Member, M::Time) -> V + Send + Sync + 'a,
        combine: impl Fn(Vec<V>) -> f64 + Send + Sync + 'a,
    ) -> Self {
        let values = move |model: &M, now| {
            as_of(now, || model.partitioned_list().held.iter().map(|member| read(member, now)).collect::<Vec<V>>())
        };
        let shared = Arc::new((values, combine, OnceLock::new()));
        let (reader, settler) = (Arc::clone(&shared), Arc::clone(&shared));
        self.partitioning().measures.push(MemberMeasure {
            read: Box::new(move |model, now| encode_value(&(reader.0)(model, now))),
            settle: Box::new(move |model, pieces| {
                let ((_, combine, settled), list) = (&*settler, model.partitioned_list());
                let pieces = pieces.into_iter().map(decode_value).collect::<Result<_, _>>()?;
                settled.get_or_init(|| combine(list.share().interleave(list.len(), pieces)));
                Ok(())
            }),
        });
        self.measure(name, move |model, now| {
            let (values, combine, settled) = &*shared;
            let is_whole = model.partitioned_list().share().parts == 1;
            if is_whole { combine(values(model, now)) } else { settled.get().copied().unwrap_or(f64::NAN) }
        })
    }
}
