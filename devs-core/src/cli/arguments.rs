//! The way from a program's arguments to what it is to do.
//!
//! Nothing here knows the model's type, so none of it is compiled again when a user edits the model.

use std::{format, process::ExitCode, string::String};

use clap::{ArgMatches, Args, Command, FromArgMatches};

#[cfg(feature = "experiment")]
use super::study::flags::StudyFlags;
use super::{
    failure::{Failure, usage},
    files,
    flags::Flags,
    options,
};
use crate::{description::Description, file::Files, model::time::Key};

pub(super) struct Arguments<'a> {
    pub model: &'static Description,
    pub about: Option<&'a str>,
    /// The end time of a run without `--until`, if there is one.
    pub default_end: Option<String>,
    pub parse_end: fn(&str) -> Result<Key, String>,
    pub add_options: fn(Command) -> Command,
    /// A program with nothing to measure has no flags for experiments, which leaves their names to its own options.
    #[cfg(feature = "experiment")]
    pub has_measures: bool,
    #[cfg(feature = "partition")]
    pub is_partitioned: bool,
}

pub(super) enum Task {
    Nothing,
    Run(Files),
    #[cfg(feature = "experiment")]
    Study(std::boxed::Box<StudyFlags>),
}

impl Arguments<'_> {
    pub(super) fn command(&self) -> Command {
        let command = Command::new(self.model.name).about(format!("Simulates the model {}", self.model.name));
        let command = options::join(self.with_options(command), &self.common_flags());
        match self.about {
            Some(text) => command.about(String::from(text)).long_about(None),
            None => command,
        }
    }

    /// A command with the model's options alone.
    pub(super) fn options(&self) -> Command {
        self.with_options(Command::new("options"))
    }

    /// Left to itself, clap takes the value in `--offset -1` for a flag.
    fn with_options(&self, command: Command) -> Command {
        let command = (self.add_options)(command);
        if command.get_arguments().any(|option| option.get_short().is_some_and(|short| short.is_ascii_digit())) {
            return command;
        }
        command.mut_args(|option| {
            let has_value =
                option.get_action().takes_values() && option.get_num_args().is_none_or(|count| count.takes_values());
            if has_value { option.allow_negative_numbers(true) } else { option }
        })
    }

    fn common_flags(&self) -> Command {
        let default = self.default_end.as_deref().unwrap_or("until passive");
        let command = Flags::augment_args(Command::new("common")).mut_arg("until", |until| {
            let help = until.get_help().cloned().unwrap_or_default();
            until.help(format!("{help} [default: {default}]")).value_parser(self.parse_end)
        });
        #[cfg(feature = "partition")]
        let command = command.args(self.is_partitioned.then(super::partitioned::flag));
        #[cfg(feature = "experiment")]
        let command = command.mut_arg("branch_at", |time| time.value_parser(self.parse_end));
        #[cfg(feature = "experiment")]
        if self.has_measures {
            return StudyFlags::augment_args(command.next_help_heading("Experiments")).next_help_heading(None);
        }
        command
    }

    /// The arguments of this process, or else its exit status once help or an error has been printed.
    pub(super) fn parse(&self) -> Result<ArgMatches, ExitCode> {
        options::check_names(&self.options(), &self.common_flags()).map_err(Failure::report)?;
        self.command().try_get_matches().map_err(|error| {
            let _ = error.print();
            ExitCode::from(if error.use_stderr() { 2 } else { 0 })
        })
    }

    /// Checks the flags and their files. A diagram that needs no run is written here.
    pub(super) fn task(&self, matches: &ArgMatches) -> Result<(Flags, Task), Failure> {
        let options = self.options();
        let common = options::common_matches(&options, self.common_flags(), matches).map_err(usage)?;
        let flags = Flags::from_arg_matches(&common).map_err(usage)?;
        #[cfg(feature = "partition")]
        let flags = Flags { partitions: common.try_get_one(super::partitioned::FLAG).ok().flatten().copied(), ..flags };
        flags.check(self.model)?;
        #[cfg(feature = "experiment")]
        {
            let study = self.has_measures.then(|| StudyFlags::from_arg_matches(&common)).transpose().map_err(usage)?;
            study.iter().try_for_each(|study| study.check(&flags))?;
            let has_replications = study.as_ref().is_some_and(StudyFlags::has_replications);
            flags.check_futures(has_replications)?;
            if let Some(study) = study.filter(StudyFlags::is_requested) {
                refuse_beside_resume(&flags, matches, has_replications)?;
                let mut files = files::of_options(&options, matches);
                study.points.iter().for_each(|path| files.reads("--points", path));
                files::check(files, &flags, &study.files())?;
                return Ok((flags, Task::Study(study.into())));
            }
        }
        refuse_beside_resume(&flags, matches, false)?;
        let files = files::check(files::of_options(&options, matches), &flags, &[])?;
        let task = if flags.asks_for_run() {
            Task::Run(files)
        } else {
            flags.write_diagram(self.model).map(|()| Task::Nothing)?
        };
        Ok((flags, task))
    }
}

/// A snapshot is a model that is built already, so what would build one could only be ignored. Futures do take a seed.
fn refuse_beside_resume(flags: &Flags, matches: &ArgMatches, has_futures: bool) -> Result<(), Failure> {
    let refuse = |flag: &str, held: &str| {
        Err(Failure::Usage(format!("{flag} has no effect with --resume: the snapshot holds {held}")))
    };
    if flags.resume.is_none() {
        Ok(())
    } else if options::is_given("seed", matches) && !has_futures {
        refuse("--seed", "the state of the random numbers")
    } else if options::is_given("test_inputs", matches) {
        refuse("--test-inputs", "the input that was still to come")
    } else {
        Ok(())
    }
}
