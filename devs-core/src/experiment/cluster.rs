//! The processes that an MPI launcher started together, or this process alone.

use std::marker::PhantomData;
use std::{fmt, format, vec::Vec};

use super::Error;
use super::design::Design;
use super::error::Setback;
use super::launcher::{ALONE, Launch};
use super::ledger::Ledger;
#[cfg(feature = "mpi")]
use super::ranks::Ranks;
use super::series::Series;
use super::workers::Workers;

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
    /// If MPI has been started before, or if this process was launched as one of several and cannot reach the others,
    /// so that each would do all the work. With the variable `DEVS_ALONE` set, it is a cluster of one all the same.
    pub fn join() -> Result<Self, Error> {
        let launch = Launch::of_this_process();
        let ranks = if launch.offers_mpi { Ranks::join().map_err(Error)? } else { None };
        let cluster = Self { ranks, one_thread: PhantomData };
        let Some(sign) = launch.sign_of_several.filter(|_| cluster.size() == 1) else { return Ok(cluster) };
        let cause = if !cfg!(feature = "mpi") {
            "it was built without the feature `mpi` of devs-core"
        } else if launch.offers_mpi {
            "its MPI library is not the launcher's; use the `mpirun` that came with that library"
        } else {
            "the launcher offers no MPI; use `mpirun`, or `srun --mpi=pmix` or `--mpi=pmi2`"
        };
        Err(Error(Setback::Surroundings(format!(
            "this process is one of several ({sign}) and cannot reach the others, so each would do all the runs: \
             {cause}. If each is meant to work alone, set {ALONE}=1"
        ))))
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
        is_stopped: &dyn Fn() -> bool,
    ) -> Result<Vec<Series>, Setback> {
        match &self.ranks {
            Some(ranks) => ranks.share(workers, design, open_ledger, is_stopped),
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
    fn join() -> Result<Option<Self>, Setback> {
        Ok(None)
    }

    fn rank(&self) -> usize {
        match *self {}
    }

    fn size(&self) -> usize {
        match *self {}
    }

    fn share<L>(&self, _: &Workers<'_>, _: &Design, _: L, _: &dyn Fn() -> bool) -> Result<Vec<Series>, Setback> {
        match *self {}
    }
}
