//! What the environment says of the launcher that started this process.

use std::{env, format, string::String};

/// Set to anything, it makes this process a cluster of one whatever started it.
pub(super) const ALONE: &str = "DEVS_ALONE";

/// Where Open MPI's launcher, PMIx and the older PMI of MPICH and Slurm put a process's rank.
const MPI_RANKS: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"];
/// Slurm numbers its batch script, its interactive shell and the like from here up. They are no parallel steps.
const FIRST_SPECIAL_STEP: u64 = 0xffff_fff0;

pub(super) struct Launch {
    /// Whether the launcher offers MPI a way to the other processes.
    pub(super) offers_mpi: bool,
    /// The variable that shows this process to be one of several, with its value.
    pub(super) sign_of_several: Option<String>,
}

impl Launch {
    pub(super) fn of_this_process() -> Self {
        Self::from(&|name| env::var(name).ok().filter(|_| env::var_os(ALONE).is_none()))
    }

    fn from(variable: &dyn Fn(&str) -> Option<String>) -> Self {
        let number = |name| variable(name)?.trim().parse::<u64>().ok();
        // A batch script has `SLURM_NTASKS` too, though it runs only once.
        let is_step = number("SLURM_STEP_ID").or(number("SLURM_STEPID")).is_some_and(|step| step < FIRST_SPECIAL_STEP);
        // The innermost launcher comes first: ranks inherit the variables of the `srun` that started `mpirun`'s daemons.
        let sizes = ["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"].into_iter();
        let sizes = sizes.chain(is_step.then_some("SLURM_NTASKS")).map(|name| (name, 1));
        // Where no size is given, any rank but the first knows that there are others.
        let ranks = MPI_RANKS.into_iter().chain(["PMI_ID", "SLURM_PROCID"]).map(|name| (name, 0));
        let mut known = sizes.chain(ranks).filter_map(|(name, alone)| Some((name, number(name)?, alone)));
        let several = known.next().filter(|(_, value, alone)| value > alone);
        Self {
            offers_mpi: MPI_RANKS.into_iter().chain(["PMI_ID"]).any(|name| variable(name).is_some()),
            sign_of_several: several.map(|(name, value, _)| format!("{name} is {value}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn several_processes_are_told_from_one() {
        for (environment, sign) in [
            ("", None),
            ("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=3", Some("OMPI_COMM_WORLD_SIZE is 3")),
            ("PMI_RANK=0 PMI_SIZE=3", Some("PMI_SIZE is 3")),
            ("PMI_RANK=0 PMI_SIZE=1", None),
            ("PMIX_RANK=2", Some("PMIX_RANK is 2")),
            ("SLURM_PROCID=0 SLURM_NTASKS=3 SLURM_STEP_NUM_TASKS=3", Some("SLURM_STEP_NUM_TASKS is 3")),
            ("SLURM_PROCID=0 SLURM_NTASKS=3 SLURM_STEP_ID=0", Some("SLURM_NTASKS is 3")),
            ("SLURM_PROCID=1 SLURM_NTASKS=3", Some("SLURM_PROCID is 1")),
            // A batch script, the shell of `salloc`, `srun -n 1` in a larger ticket, and `mpirun -n 1` there.
            ("SLURM_PROCID=0 SLURM_NTASKS=3", None),
            ("SLURM_PROCID=0 SLURM_NTASKS=3 SLURM_STEP_ID=4294967290", None),
            ("SLURM_PROCID=0 SLURM_NTASKS=3 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=1", None),
            ("SLURM_PROCID=1 SLURM_STEP_NUM_TASKS=3 OMPI_COMM_WORLD_SIZE=1", None),
        ] {
            let mut pairs = std::collections::BTreeMap::new();
            pairs.extend(environment.split(' ').filter_map(|pair| pair.split_once('=')));
            let launch = Launch::from(&|name| pairs.get(name).map(|&value| value.into()));
            assert_eq!(launch.sign_of_several.as_deref(), sign, "{environment}");
        }
    }
}
