//! Sets up the simulation that a run starts from: built or resumed, and with its input scheduled.

use std::{format, fs::File, io, path::Path, vec::Vec};

use clap::Args;
use serde::{Serialize, de::DeserializeOwned};

use super::{
    Program,
    failure::{Failure, tell},
    flags::Flags,
};
use crate::{Model, Simulation, input, snapshot};

/// The file of `--input`. It is read once, because it may be a pipe.
pub(super) struct InputFile<'a> {
    path: &'a Path,
    pub bytes: Vec<u8>,
}

impl<'a> InputFile<'a> {
    pub(super) fn read(flags: &'a Flags) -> Result<Option<Self>, Failure> {
        let Some(path) = flags.input.as_deref() else { return Ok(None) };
        let bytes = if flags.reads_standard_input() {
            input::read_bytes(&mut io::stdin().lock())
        } else {
            input::read_bytes(&mut File::open(path).map_err(|error| Failure::file("--input", path, error))?)
        };
        Ok(Some(Self { path, bytes: bytes.map_err(|error| Failure::file("--input", path, error))? }))
    }

    /// Checks every row, and tells the user what had to be assumed.
    pub(super) fn check<M: Model<Inputs: DeserializeOwned>>(
        &self,
    ) -> Result<input::Schedule<M::Time, M::Inputs>, Failure> {
        let schedule = input::Schedule::parse(&self.bytes).map_err(|error| self.failure(error))?;
        schedule.notes().for_each(|note| self.tell(note));
        Ok(schedule)
    }

    fn tell(&self, note: &str) {
        tell(format_args!("note: --input {}: {note}", self.path.display()));
    }

    fn failure(&self, error: input::Error) -> Failure {
        Failure::file("--input", self.path, error)
    }
}

pub(super) fn simulation<M, A>(
    program: &Program<'_, M, A>,
    flags: &Flags,
    options: &A,
) -> Result<Simulation<M>, Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
    A: Args + Sync,
{
    if flags.save.is_some() || flags.resume.is_some() {
        snapshot::check::<M>().map_err(|_| {
            Failure::Usage(format!(
                "--save and --resume need `#[derive(Serialize, Deserialize)]` on {} and on all it holds; \
                 a generic model also needs `Program::snapshots`",
                M::DESCRIPTION.name,
            ))
        })?;
    }
    let mut simulation = match &flags.resume {
        Some(path) => resume(path, program.end(flags), flags.until::<M::Time>().is_some())?,
        None => build(program, flags, flags.seed, options)?,
    };
    if let Some(file) = InputFile::read(flags)? {
        file.check::<M>()?.add_to(&mut simulation).map_err(|error| file.failure(error))?;
    }
    Ok(simulation)
}

pub(super) fn build<M: Model, A>(
    program: &Program<'_, M, A>,
    flags: &Flags,
    seed: u64,
    options: &A,
) -> Result<Simulation<M>, Failure> {
    let mut simulation = Simulation::new((program.build)(seed, options).map_err(Failure::Run)?);
    if flags.test_inputs || (program.test_inputs && flags.input.is_none()) {
        let count = simulation.schedule_test_inputs().map_err(Failure::run)?;
        if count == 0 && flags.test_inputs {
            let model = M::DESCRIPTION.name;
            return Err(Failure::Usage(format!("--test-inputs: `{model}` declares none with `test_inputs(...)`")));
        }
    }
    Ok(simulation)
}

fn resume<M>(path: &Path, end: M::Time, is_end_given: bool) -> Result<Simulation<M>, Failure>
where
    M: Model<Inputs: Serialize + DeserializeOwned>,
{
    let simulation = snapshot::try_load::<M>(path).map_err(|error| Failure::Run(format!("--resume: {error}")))?;
    let now = simulation.now();
    if is_end_given && end < now {
        Err(Failure::Usage(format!("--until {end} is in the past: the snapshot is of time {now}")))
    } else if !is_end_given && end <= now {
        Err(Failure::Usage(format!("the snapshot is of time {now} and the default end is {end}; give a later --until")))
    } else {
        Ok(simulation)
    }
}
