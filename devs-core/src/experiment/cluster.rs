//! The processes that an MPI launcher started together, or this process alone.

use std::marker::PhantomData;
use std::{env, fmt, vec::Vec};

use super::Error;
use super::design::Design;
use super::error::Cause;
use super::ledger::Ledger;
#[cfg(feature = "mpi")]
use super::ranks::Ranks;
use super::series::Series;
use super::workers::Workers;

/// Where Open MPI's launcher, PMIx and the older PMI put a process's rank.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];

/// The ranks among which [experiments](super::Experiment::cluster) share their runs.
///
/// A program that no launcher started is a cluster of one, so the same code serves a laptop and `mpirun`.
///
/// ```
/// use devs_core::experiment::{Cluster, Experiment, Grid};
///
/// let cluster = Cluster::join()?;
/// let experiment = Experiment::new("digits").cluster(&cluster);
/// let results = experiment.run_with(&Grid::new(()), |seed, ()| Ok([("digit", (seed % 10) as f64)]))?;
/// if cluster.rank() == 0 {
///     println!("{results}");
/// }
/// # Ok::<(), devs_core::experiment::Error>(())
/// ```
///
/// Dropping it waits for the other ranks and shuts MPI down.
pub struct Cluster {
    ranks: Option<Ranks>,
    /// Only the thread that started MPI may call it.
    one_thread: PhantomData<*const ()>,
}

impl Cluster {
    /// Starts MPI if a launcher such as `mpirun` or `srun` started this process. Call it once, from the main thread.
    ///
    /// # Errors
    /// If MPI has been started before, or if `mpirun` started several ranks of a program built without feature `mpi`,
    /// each of which would do all the work.
    pub fn join() -> Result<Self, Error> {
        let is_launched = RANK_VARIABLES.iter().any(|name| env::var_os(name).is_some());
        let ranks = if is_launched { Ranks::join().map_err(Error)? } else { None };
        Ok(Self { ranks, one_thread: PhantomData })
    }

    /// This process's number, from 0. Rank 0 keeps the journal, and is by custom the one that prints.
    pub fn rank(&self) -> usize {
        self.ranks.as_ref().map_or(0, Ranks::rank)
    }

    /// The number of ranks.
    pub fn size(&self) -> usize {
        self.ranks.as_ref().map_or(1, Ranks::size)
    }

    pub(super) fn share<'a>(
        &self,
        workers: &Workers<'_>,
        design: &Design,
        open_ledger: impl FnOnce() -> Ledger<'a>,
    ) -> Result<Vec<Series>, Cause> {
        match &self.ranks {
            Some(ranks) => ranks.share(workers, design, open_ledger),
            None => workers.work_through(open_ledger(), |_, _| ()),
        }
    }
}

impl fmt::Debug for Cluster {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Cluster").field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}

/// Without MPI there never are any.
#[cfg(not(feature = "mpi"))]
enum Ranks {}

#[cfg(not(feature = "mpi"))]
impl Ranks {
    fn join() -> Result<Option<Self>, Cause> {
        match env::var("OMPI_COMM_WORLD_SIZE") {
            Ok(size) if size != "1" => Err(Cause::Surroundings(std::format!(
                "mpirun started {size} ranks, but this program was built without the feature `mpi` of devs-core"
            ))),
            _ => Ok(None),
        }
    }

    fn rank(&self) -> usize {
        match *self {}
    }

    fn size(&self) -> usize {
        match *self {}
    }

    fn share<L>(&self, _: &Workers<'_>, _: &Design, _: L) -> Result<Vec<Series>, Cause> {
        match *self {}
    }
}
