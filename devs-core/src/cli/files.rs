//! Makes sure, before a run, that each file can be written and that none would overwrite another.

use std::{
    format, fs, io,
    path::{Path, PathBuf},
    string::String,
    vec::Vec,
};

use super::{failure::Failure, flags::Flags};
use crate::Time;

/// A flag and the file that it names.
pub(super) type Named<'a> = (&'static str, &'a Path);

pub(super) fn check<T: Time>(flags: &Flags<T>, more_written: Vec<Named<'_>>) -> Result<(), Failure> {
    fn named<'a>(flag: &'static str, paths: impl IntoIterator<Item = &'a PathBuf>) -> impl Iterator<Item = Named<'a>> {
        paths.into_iter().map(move |path| (flag, path.as_path()))
    }
    let input = flags.input.as_ref().filter(|_| !flags.reads_standard_input());
    let read = named("--input", input).chain(named("--resume", &flags.resume));
    let written = named("--trace", &flags.trace)
        .chain(named("--report", &flags.report))
        .chain(named("--diagram", &flags.diagram))
        .chain(named("--save", &flags.save))
        .chain(more_written);

    let mut claims = Vec::new();
    claims.extend(read.map(Claim::of));
    claims.extend(Claim::of_standard_streams());
    for (flag, path) in written {
        let claim = Claim::of((flag, path));
        // A snapshot is replaced in one step, after it has been read.
        let clashes = |other: &&Claim| other.file == claim.file && (other.flag, flag) != ("--resume", "--save");
        if let Some(other) = claims.iter().find(clashes) {
            return Err(Failure::Usage(format!(
                "{} would overwrite {}: they are the same file",
                claim.label, other.label
            )));
        }
        check_writable(path, flag == "--save").map_err(|error| Failure::file(flag, path, error))?;
        claims.push(claim);
    }
    Ok(())
}

struct Claim {
    flag: &'static str,
    label: String,
    file: Identity,
}

impl Claim {
    fn of((flag, path): Named<'_>) -> Self {
        let file = fs::metadata(path).ok().and_then(Identity::of).unwrap_or_else(|| Identity::Path(resolve(path)));
        Self { flag, label: format!("{flag} {}", path.display()), file }
    }

    /// The files that the shell has redirected the streams to.
    #[cfg(unix)]
    fn of_standard_streams() -> impl Iterator<Item = Self> {
        use std::os::fd::{AsFd, BorrowedFd};
        let claim = |label: &str, stream: BorrowedFd<'_>| {
            let metadata =
                fs::File::from(stream.try_clone_to_owned().ok()?).metadata().ok().filter(fs::Metadata::is_file)?;
            Some(Self { flag: "", label: label.into(), file: Identity::of(metadata)? })
        };
        let input = claim("standard input", io::stdin().as_fd());
        let output = claim("standard output", io::stdout().as_fd());
        [input, output, claim("standard error", io::stderr().as_fd())].into_iter().flatten()
    }

    #[cfg(not(unix))]
    fn of_standard_streams() -> impl Iterator<Item = Self> {
        std::iter::empty()
    }
}

/// What two names of one file have in common.
#[derive(PartialEq)]
enum Identity {
    #[cfg(unix)]
    Inode(u64, u64),
    Path(PathBuf),
}

impl Identity {
    #[cfg(unix)]
    fn of(metadata: fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        Some(Self::Inode(metadata.dev(), metadata.ino()))
    }

    #[cfg(not(unix))]
    fn of(_: fs::Metadata) -> Option<Self> {
        None
    }
}

/// The absolute path of a file that may not exist yet.
fn resolve(path: &Path) -> PathBuf {
    let path = fs::read_link(path).map_or_else(|_| path.into(), |target| directory_of(path).join(target));
    let in_directory = || Some(directory_of(&path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_directory).unwrap_or(path)
}

fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Leaves the file as it is, so that a run that never starts costs no earlier result.
fn check_writable(path: &Path, is_replaced: bool) -> io::Result<()> {
    let directory = directory_of(path);
    match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(metadata) if metadata.is_file() && !is_replaced => fs::File::options().write(true).open(path).map(drop),
        Ok(metadata) if !metadata.is_file() && is_replaced => Err(io::Error::other("not a regular file")),
        // Opening a named pipe would wait for its reader, and closing it again would send that reader away.
        Ok(metadata) if !metadata.is_file() => Ok(()),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ if path.to_string_lossy().ends_with(std::path::is_separator) => Err(io::Error::other("not a file's name")),
        _ if !directory.is_dir() => Err(io::Error::other(format!("there is no directory {}", directory.display()))),
        _ => tempfile::tempfile_in(directory).map(drop),
    }
}
