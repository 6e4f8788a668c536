//! Reseeding, and resetting the statistics of, every model of a run.

use crate::model::adjustment::Adjustment;
#[cfg(feature = "random")]
use crate::model::adjustment::OnStreams;
use crate::scheduler::hot::component::{Component, RunOf, TimeOf};
use crate::scheduler::hot::simulator::Simulator;
#[cfg(any(feature = "random", feature = "stats"))]
use {
    crate::scheduler::watching::error::{Cause, Error},
    crate::scheduler::{hot::simulation::Simulation, hot::simulator::Model, watching::observer::Observer},
};

/// As `Simulator::adjust`, for each model in a component.
pub fn adjust<C: Component>(component: &mut C, how: Adjustment<'_, TimeOf<C>>) -> bool {
    component.members_mut().all(|member| RunOf::<C>::adjust(member, how))
}

#[cfg(any(feature = "random", feature = "stats"))]
impl<M: Model, O: Observer<M::Time>> Simulation<M, O> {
    /// Sends every random stream of the model another way, so that clones of one run have futures of their own.
    ///
    /// It reaches each atomic model, born or not, that implements [`Reseed`](crate::random::Reseed), as the blocks do.
    /// In any other it reaches each field that does, such as a `Random`, and so it does each `#[param]`. What has
    /// been drawn already, such as a deadline, stays. The same `seed` from the same state gives the same future.
    ///
    /// # Errors
    /// If the run has failed, or has a remote component. Nothing has changed then.
    #[cfg(feature = "random")]
    pub fn reseed(&mut self, seed: u64) -> Result<(), Error<M::Time>> {
        self.adjust(Adjustment::Streams(OnStreams::Reseed(seed)))
    }

    /// Has every model that implements [`ResetStatistics`](crate::stats::ResetStatistics), as the blocks do, forget
    /// what it has measured so far.
    ///
    /// # Errors
    /// If the run has failed, or has a remote component. Nothing has changed then.
    #[cfg(feature = "stats")]
    pub fn reset_statistics(&mut self) -> Result<(), Error<M::Time>> {
        self.adjust(Adjustment::ResetStatistics(self.now()))
    }

    fn adjust(&mut self, how: Adjustment<'_, M::Time>) -> Result<(), Error<M::Time>> {
        self.check()?;
        if [Adjustment::Nothing, how].into_iter().all(|how| M::Run::adjust(&mut self.model, how)) {
            return Ok(());
        }
        Err(self.refusal(Cause::Failed("a remote component can be neither reseeded nor reset")))
    }
}
