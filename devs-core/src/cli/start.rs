//! Sets up the simulation that a run starts from: built or resumed, and with its input scheduled.

use std::{fmt::Display, format, fs::File, io, path::Path, sync::Once, vec::Vec};

use clap::Args;
use serde::de::DeserializeOwned;

use super::{
    failure::{Failure, tell},
    flags::Flags,
    recipe::{Chosen, Recipe},
    streams::like_streams,
};
use crate::{Model, Simulation, input, snapshot};

/// The files that runs start from. Each is read once, because it may be a pipe.
pub(super) struct Start<'a, M: Model, A> {
    pub recipe: &'a Recipe<'a, M, A>,
    pub flags: &'a Flags,
    pub snapshot: Option<Vec<u8>>,
    input: Option<input::Schedule<M::Time, M::Inputs>>,
    #[cfg(feature = "experiment")]
    pub input_checksum: u32,
    has_warned: Once,
}

impl<'a, M: Model<Inputs: DeserializeOwned>, A: Args> Start<'a, M, A> {
    /// Checks every row of the input, and tells the user what had to be assumed.
    pub(super) fn read(recipe: &'a Recipe<'a, M, A>, flags: &'a Flags) -> Result<Self, Failure> {
        if flags.save.is_some() || flags.resume.is_some() {
            require_serde::<M>("--save and --resume need")?;
        }
        let snapshot = flags.resume.as_deref().map(snapshot::read_body).transpose();
        let snapshot = snapshot.map_err(|error| Failure::Run(format!("--resume: {error}")))?;
        let bytes = read_input(flags)?;
        let input =
            bytes.as_deref().map(input::Schedule::parse).transpose().map_err(|error| bad_input(flags, &error))?;
        for (path, note) in flags.input.iter().cycle().zip(input.iter().flat_map(input::Schedule::notes)) {
            tell(format_args!("note: --input {}: {note}", path.display()));
        }
        Ok(Self {
            recipe,
            flags,
            snapshot,
            input,
            #[cfg(feature = "experiment")]
            input_checksum: crc32fast::hash(&bytes.unwrap_or_default()),
            has_warned: Once::new(),
        })
    }

    pub(super) fn simulation(&self, seed: u64, options: &Chosen<A>) -> Result<Simulation<M>, Failure> {
        let mut simulation = match self.flags.resume.as_deref().zip(self.snapshot.as_deref()) {
            Some((path, body)) => self.resume(path, body, options)?,
            None => self.build(seed, &options.values)?,
        };
        if let Some(input) = self.input.clone() {
            input.add_to(&mut simulation).map_err(|error| bad_input(self.flags, &error))?;
        }
        Ok(simulation)
    }

    fn build(&self, seed: u64, options: &A) -> Result<Simulation<M>, Failure> {
        let Self { recipe, flags, .. } = self;
        let mut model = (recipe.build)(seed, options).map_err(Failure::Run)?;
        if !flags.quiet && !self.has_warned.is_completed() {
            like_streams(&mut model).into_iter().for_each(|warning| self.has_warned.call_once(|| tell(warning)));
        }
        let mut simulation = Simulation::new(model);
        if flags.test_inputs || (recipe.test_inputs && flags.input.is_none()) {
            let count = simulation.schedule_test_inputs().map_err(Failure::run)?;
            if count == 0 && flags.test_inputs {
                let model = M::DESCRIPTION.name;
                return Err(Failure::Usage(format!("--test-inputs: `{model}` declares none with `test_inputs(...)`")));
            }
        }
        Ok(simulation)
    }

    fn resume(&self, path: &Path, body: &[u8], options: &Chosen<A>) -> Result<Simulation<M>, Failure> {
        let unfit = |error: snapshot::Error| Failure::Run(format!("--resume: {}", error.at(path)));
        let mut simulation = snapshot::try_decode::<M>(body).map_err(unfit)?;
        let (now, end) = (simulation.now(), self.recipe.end(self.flags));
        let is_end_given = self.flags.until::<M::Time>().is_some();
        if is_end_given && end < now {
            return Err(Failure::Usage(format!("--until {end} is in the past: the snapshot is of time {now}")));
        } else if !is_end_given && end <= now {
            let cause = format!("the snapshot is of time {now} and the default end is {end}; give a later --until");
            return Err(Failure::Usage(cause));
        }
        for change in options.given.iter().flat_map(|option| self.recipe.changes_for(option)) {
            simulation.edit(|model| change(model, &options.values)).map_err(Failure::run)?;
        }
        Ok(simulation)
    }

    /// The run where its futures part: at `--branch-at`, or else where it starts. `check` is called before each step.
    #[cfg(feature = "experiment")]
    pub(super) fn warmed(
        &self,
        options: &Chosen<A>,
        check: &dyn Fn() -> Result<(), std::string::String>,
    ) -> Result<Simulation<M>, Failure> {
        let mut simulation = self.simulation(self.flags.seed, options)?;
        let time = self.branch_time(simulation.now())?;
        if time > simulation.now() {
            crate::experiment::run_to(&mut simulation, time, |_, _| check()).map_err(Failure::Run)?;
        }
        Ok(simulation)
    }

    /// When the futures of a run that starts `now` part.
    #[cfg(feature = "experiment")]
    pub(super) fn branch_time(&self, now: M::Time) -> Result<M::Time, Failure> {
        let (time, end) = (self.flags.branch_at().unwrap_or(now), self.recipe.end(self.flags));
        if time < now {
            Err(Failure::Usage(format!("--branch-at {time} is in the past: the snapshot is of time {now}")))
        } else if end <= time {
            Err(Failure::Usage(format!("the futures start at time {time}, so --until must be later than {end}")))
        } else {
            Ok(time)
        }
    }

    /// The one run that the flags ask for.
    pub(super) fn into_simulation(self, options: &Chosen<A>) -> Result<Simulation<M>, Failure> {
        #[cfg(feature = "experiment")]
        if let Some(seed) = self.flags.future {
            let mut simulation = self.warmed(options, &|| Ok(()))?;
            return crate::experiment::branch(&mut simulation, seed).map(|()| simulation).map_err(Failure::Run);
        }
        self.simulation(self.flags.seed, options)
    }
}

/// `who_needs` starts the message.
pub(super) fn require_serde<M: Model>(who_needs: &str) -> Result<(), Failure> {
    snapshot::check::<M>().map_err(|_| {
        Failure::Usage(format!(
            "{who_needs} `#[derive(Serialize, Deserialize)]` on {} and on all it holds; \
             a generic model also needs `Program::snapshots`",
            M::DESCRIPTION.name,
        ))
    })
}

fn read_input(flags: &Flags) -> Result<Option<Vec<u8>>, Failure> {
    let Some(path) = &flags.input else { return Ok(None) };
    let bytes = if flags.reads_standard_input() {
        input::read_bytes(&mut io::stdin().lock())
    } else {
        input::read_bytes(&mut File::open(path).map_err(|error| bad_input(flags, &error))?)
    };
    bytes.map(Some).map_err(|error| bad_input(flags, &error))
}

fn bad_input(flags: &Flags, error: &dyn Display) -> Failure {
    Failure::file("--input", flags.input.as_deref().unwrap_or(Path::new("")), error)
}
