//! Makes sure, before a run, that each file can be written and that none would overwrite another.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{fmt::Display, format, fs, string::String, vec::Vec};

use super::draft::{check_existing, scratch};
use super::identity::{Identity, directory_of, resolve};

/// The files that a run reads and writes, under whatever names or links.
///
/// It starts with those to which the shell has redirected the standard streams.
#[derive(Clone, Debug)]
pub struct Files {
    streams: Vec<(&'static str, Identity)>,
    /// Kept by name, as a file becomes another when it is created or replaced.
    named: Vec<(String, PathBuf)>,
}

impl Files {
    /// No files but the standard streams.
    #[must_use]
    pub fn new() -> Self {
        Self { streams: standard_streams(), named: Vec::new() }
    }

    /// Adds a file that must not be overwritten. An error calls it by its `role`, such as `--input`.
    pub fn reads(&mut self, role: impl Display, path: impl AsRef<Path>) {
        self.named.push((format!("{role} {}", path.as_ref().display()), path.as_ref().into()));
    }

    /// Adds a file to be written. It is left as it is, so that a run that never starts costs no earlier result.
    ///
    /// # Errors
    /// If it cannot be written, or, of the kind [`AlreadyExists`](ErrorKind::AlreadyExists), if it is one of the
    /// others. The message names the role and the path.
    pub fn writes(&mut self, role: impl Display, path: impl AsRef<Path>) -> io::Result<()> {
        let path = path.as_ref();
        let label = format!("{role} {}", path.display());
        self.check_unclaimed(&label, path)?;
        check_writable(path).map_err(|error| io::Error::new(error.kind(), format!("{label}: {error}")))?;
        self.named.push((label, path.into()));
        Ok(())
    }

    pub(crate) fn check_unclaimed(&self, label: &str, path: &Path) -> io::Result<()> {
        if is_device(path) {
            return Ok(());
        }
        let file = Identity::at(path);
        let named = self.named.iter().filter(|(_, other)| Identity::at(other) == file).map(|(other, _)| other.as_str());
        let streams = self.streams.iter().filter(|(_, other)| *other == file).map(|&(other, _)| other);
        named.chain(streams).next().map_or(Ok(()), |other| {
            let message = format!("{label} would overwrite {other}: they are the same file");
            Err(io::Error::new(ErrorKind::AlreadyExists, message))
        })
    }
}

impl Default for Files {
    fn default() -> Self {
        Self::new()
    }
}

#[cfg(unix)]
fn standard_streams() -> Vec<(&'static str, Identity)> {
    use std::os::fd::{AsFd, BorrowedFd};
    let claim = |label, stream: BorrowedFd<'_>| {
        let metadata =
            fs::File::from(stream.try_clone_to_owned().ok()?).metadata().ok().filter(fs::Metadata::is_file)?;
        Some((label, Identity::of(&metadata)?))
    };
    let input = claim("standard input", io::stdin().as_fd());
    let output = claim("standard output", io::stdout().as_fd());
    [input, output, claim("standard error", io::stderr().as_fd())].into_iter().flatten().collect()
}

#[cfg(not(unix))]
fn standard_streams() -> Vec<(&'static str, Identity)> {
    Vec::new()
}

/// A terminal or `/dev/null` holds nothing that could be overwritten.
#[cfg(unix)]
fn is_device(path: &Path) -> bool {
    use std::os::unix::fs::FileTypeExt;
    fs::metadata(path).is_ok_and(|metadata| metadata.file_type().is_char_device())
}

#[cfg(not(unix))]
fn is_device(_: &Path) -> bool {
    false
}

fn check_writable(path: &Path) -> io::Result<()> {
    if check_existing(path)?.is_some() {
        Ok(())
    } else if !directory_of(path).is_dir() {
        Err(io::Error::other(format!("there is no directory {}", directory_of(path).display())))
    } else {
        scratch(directory_of(&resolve(path))).map(drop)
    }
}
