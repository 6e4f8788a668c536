//! Lists the files that the flags name, so that none overwrites another.

use std::{io, path::Path, path::PathBuf};

use clap::{ArgMatches, Command};

use super::{failure::Failure, flags::Flags, options};
use crate::file::Files;

/// The files that the model's own options name. Whether it reads or writes them, no flag may write there.
pub(super) fn of_options(options: &Command, matches: &ArgMatches) -> Files {
    let mut files = Files::new();
    for option in options.get_arguments() {
        let paths = matches.try_get_many::<PathBuf>(option.get_id().as_str()).ok().flatten().into_iter().flatten();
        paths.for_each(|path| files.reads(options::name(option), path));
    }
    files
}

/// Adds the files of the flags. The result leaves out that of `--resume`, which a snapshot alone may replace.
pub(super) fn check(mut files: Files, flags: &Flags, more_written: &[(&str, &Path)]) -> Result<Files, Failure> {
    if let Some(path) = flags.input.as_ref().filter(|_| !flags.reads_standard_input()) {
        files.reads("--input", path);
    }
    let mut resumed = Files::new();
    flags.resume.iter().for_each(|path| resumed.reads("--resume", path));

    let single = [("--report", &flags.report), ("--diagram", &flags.diagram), ("--save", &flags.save)];
    let single = single.into_iter().filter_map(|(flag, path)| Some((flag, path.as_deref()?)));
    let traces = flags.trace.iter().map(|path| ("--trace", path.as_path()));
    for (flag, path) in traces.chain(single).chain(more_written.iter().copied()) {
        if flag != "--save" {
            resumed.writes(flag, path).map_err(refusal)?;
        }
        files.writes(flag, path).map_err(refusal)?;
    }
    Ok(files)
}

fn refusal(error: io::Error) -> Failure {
    let message = std::format!("{error}");
    if error.kind() == io::ErrorKind::AlreadyExists { Failure::Usage(message) } else { Failure::Run(message) }
}
